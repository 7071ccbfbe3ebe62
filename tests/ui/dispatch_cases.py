"""A day with a written-out plan. The truck is at A until 08:09, S2 leaves from B, and E comes last."""

from tdr.evaluate import evaluate
from tdr.formats.tables.table import read_table
from tdr.problem import Problem
from tdr.scenario.day_plan import DayPlan, PlanRequest, Scenario
from tests.cases import plan_of

TABLE = """id,type,lat,lon,delivery_kg,pickup_kg,名称
D,depot,36.42,116.62,0,0,
A,customer,36.445,116.62,20,0,张庄村
B,customer,36.47,116.66,20,0,*李家*
E,customer,36.42,116.69,20,0,
F,customer,36.46,116.60,2,0,
G,customer,36.48,116.71,2,0,
H,customer,36.44,116.73,1,0,
""".encode()
PLAN = plan_of("D +S1 | A serve | B serve -S1 +S2 | E serve -S2 | D", S1="F", S2="G H")
ORDERS = "编号,纬度,经度,取货重量\nN,36.43,116.66,1.5\n".encode()


def day(table=TABLE, **changes):
    problem = Problem(read_table(table).places).changed({k.replace("__", "."): v for k, v in changes.items()})
    asked = PlanRequest(problem)
    return Scenario("", "day.csv", asked, DayPlan(asked, "day.csv", {"joint": evaluate(problem, PLAN)}))
