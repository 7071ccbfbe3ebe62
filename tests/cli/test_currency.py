from tdr.cli.compare_command import print_comparison
from tdr.cli.report import print_result
from tdr.formats.tables.table import read_table
from tdr.problem import Problem
from tdr.search.watch import Watch
from tdr.studies.compare import Study
from tests.ui.cases import TWO_CUSTOMERS


def test_the_commands_report_in_the_currency(capsys):
    problem = Problem(read_table(TWO_CUSTOMERS).places).changed({"money.currency": "EUR"})
    comparison = Study(problem, [1], seeds=1).by_paper(Watch())
    print_result(comparison.best.typical)
    print_comparison(comparison)
    printed = capsys.readouterr().out
    assert f"{comparison.best.typical.cost:.3f} EUR" in printed
    assert "EUR, range" in printed
    assert "yuan" not in printed.lower()
