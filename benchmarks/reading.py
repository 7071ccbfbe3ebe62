"""How long a table takes to read, and to refuse: python -m benchmarks.reading

Each figure is the median of fresh processes. Peak memory is that of the largest process, and needs Linux or macOS.
"""

import io
import random
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from tdr.formats.limits import MB, MOST_BYTES, MOST_CELLS, MOST_CUSTOMERS
from tdr.formats.tables.csv_text import csv_bytes
from tdr.formats.tables.xlsx_bytes import xlsx_bytes

REPEATS = 3
READ_ONLY = """
import sys, time, warnings, tdr
warnings.simplefilter("ignore")
started = time.perf_counter()
tdr.read(sys.argv[1], datum=sys.argv[2])
print(time.perf_counter() - started)
"""
# A child's peak memory starts from its parent's, so a small process stands between this one and the command.
MEASURE = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).returncode
print(status, time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""

Rows = list[list[str | float]]


def table(customers: int) -> Rows:
    rng = random.Random(1)
    rows: Rows = [["客户编号", "类型", "名称", "经度", "纬度", "重量（kg）", "时间窗"]]
    rows.append(["0", "配送中心", "仓库", 117.1, 36.6, 0, ""])
    for number in range(1, customers + 1):
        lon, lat = round(rng.uniform(117, 117.3), 6), round(rng.uniform(36.5, 36.8), 6)
        window = f"{rng.randrange(8, 12)}:{rng.randrange(60):02d}-{rng.randrange(13, 20)}:00"
        kind, weight_kg = rng.choice(["送货", "取货"]), round(rng.uniform(0.1, 12), 2)
        rows.append([f"{number:06d}", kind, f"客户{number}", lon, lat, weight_kg, window])
    return rows


def workbook_with(cells: bytes, repeats: int = 1) -> bytes:
    """A small workbook whose sheet goes on with this XML."""
    data = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(xlsx_bytes(table(2)))) as small,
        zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as large,
    ):
        for name in small.namelist():
            before, end, after = small.read(name).partition(b"</sheetData>")
            with large.open(name, "w") as member:
                member.write(before)
                for _ in range(repeats if end else 0):
                    member.write(cells)
                member.write(end + after)
    return data.getvalue()


def too_large() -> Iterator[tuple[str, bytes]]:
    yield "CSV of 100 MB", b"1,2,3\n" * (5 * MOST_BYTES // 6)
    yield "CSV of 10,001 customers", csv_bytes(table(MOST_CUSTOMERS + 1))
    yield "CSV of 100,000 customers", csv_bytes(table(100_000))
    yield "CSV of 10 million cells", (b"1," * 999 + b"1\n") * 10_000
    yield "xlsx of 100,000 customers", xlsx_bytes(table(100_000))
    yield "xlsx that unpacks to 1 GB", workbook_with(b" " * MB, 1024)
    row = b"<row>" + b"<c><v>1</v></c>" * 100 + b"</row>"
    yield "xlsx of 3 million cells", workbook_with(row, 3 * MOST_CELLS // 100)
    yield "xlsx with a cell in the far corner", workbook_with(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>')


def command_cost(path: Path, status: int, *flags: str) -> tuple[float, float]:
    """The seconds and peak MB of `tdr read`, which must end with this exit status."""
    seconds, peaks_mb = [], []
    for _ in range(REPEATS):
        measured = subprocess.run(
            [sys.executable, "-c", MEASURE, sys.executable, "-m", "tdr", "read", str(path), *flags],
            capture_output=True,
            check=True,
        )
        ended, took_s, peak = map(float, measured.stdout.split())
        if ended != status:
            raise SystemExit(f"tdr read ended with {ended:g}, not {status}.")
        seconds.append(took_s)
        peaks_mb.append(peak / (MB if sys.platform == "darwin" else 1024))
    return median(seconds), max(peaks_mb)


def reading_s(path: Path, datum: str) -> float:
    command = [sys.executable, "-c", READ_ONLY, str(path), datum]
    return median(float(subprocess.check_output(command)) for _ in range(REPEATS))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table"
        print("| Table | `tdr.read`, 1,000 rows (s) | 10,000 rows (s) | Ratio | Whole command (s) | Peak memory (MB) |")
        print("|---|---|---|---|---|---|")
        for name, write, datum in (
            ("CSV", csv_bytes, "wgs84"),
            ("xlsx", xlsx_bytes, "wgs84"),
            ("CSV in BD-09", csv_bytes, "bd09"),
        ):
            path.write_bytes(write(table(MOST_CUSTOMERS // 10)))
            small_s = reading_s(path, datum)
            path.write_bytes(write(table(MOST_CUSTOMERS)))
            large_s = reading_s(path, datum)
            whole_s, peak_mb = command_cost(path, 0, "--datum", datum)
            print(
                f"| {name} | {small_s:.2f} | {large_s:.2f} | {large_s / small_s:.1f} | {whole_s:.2f} | {peak_mb:.0f} |"
            )
        print("\n| Refused file | Whole command (s) | Peak memory (MB) |\n|---|---|---|")
        for name, data in too_large():
            path.write_bytes(data)
            whole_s, peak_mb = command_cost(path, 2)
            print(f"| {name} | {whole_s:.2f} | {peak_mb:.0f} |", flush=True)


if __name__ == "__main__":
    main()
