"""The paper's Section 6.2: its overhead table, its Figures 2 to 4, and its Table 4."""
import subprocess

from measure import PROGRAMS, WORK, Results, benchmarks

PROFILES = {"odxt": ("#6e7781", 8), "paper": ("#b3261e", 4), "repaired": ("#0b5cad", 6)}
SIDES = ("client", "server")
FIRST, SECOND = "updates of w_1 (w_2 has 1024)", "updates of w_2 (w_1 has 4)"
FIGURES = {
    2: ("Two words, 1,200 documents", {"2-words-first": FIRST, "2-words-second": SECOND}),
    3: ("Five words, 1,200 documents", {"5-words-first": FIRST, "5-words-second": SECOND}),
    4: ("Two words, 12,500 documents", {"matches": "matching documents"}),
}


def sizes_in(results: Results, experiment: str) -> list[int]:
    return sorted({int(name.split("/")[2]) for name in results if f"/{experiment}/" in name})


def panel(results: Results, experiment: str, label: str, side: str) -> str:
    sizes = sizes_in(results, experiment)
    curves = ", ".join(f"'-' title '{profile}' with linespoints lc rgb '{colour}' pt {point}"
                       for profile, (colour, point) in PROFILES.items())
    data = "".join(
        "".join(f"{size} {results[f'paper/{experiment}/{size}/{profile}'][side] * 1e3}\n"
                for size in sizes) + "e\n" for profile in PROFILES)
    is_flat = label == SECOND
    y_axis = "unset logscale y; set yrange [0:*]" if is_flat else "set logscale y; set autoscale y"
    return (f"set xlabel '{label}'; set ylabel '{side} CPU, ms'; {y_axis}\n"
            f"set xrange [{sizes[0] / 1.3}:{sizes[-1] * 1.3}]\n"
            f"set logscale x; set xtics ({', '.join(map(str, sizes))})\n"
            f"set key {'bottom right' if is_flat else 'top left'}\nplot {curves}\n{data}")


def draw(results: Results, number: int) -> None:
    title, experiments = FIGURES[number]
    script = (f"set terminal svg size 860,{320 * len(experiments)} background 'white' "
              f"font 'sans-serif,13'\nset output 'figure-{number}.svg'\nset grid; unset mytics\n"
              f"set multiplot layout {len(experiments)},2 title '{title}'\n")
    for experiment, label in experiments.items():
        script += "".join(panel(results, experiment, label, side) for side in SIDES)
    subprocess.run(["gnuplot"], input=script + "unset multiplot\n", text=True, cwd=WORK, check=True)


def paper() -> None:
    results = benchmarks("^paper/", 5, 0.03)
    print(f"\n{'CPU in ms, client + server':28}" + "".join(f"{name:>22}" for name in PROFILES))
    for experiment in ("setup", "update", "2-words-first", "5-words-first", "matches"):
        sizes = sizes_in(results, experiment)
        for size in sorted({sizes[0], sizes[-1]}):
            runs = (results[f"paper/{experiment}/{size}/{profile}"] for profile in PROFILES)
            cells = (f"{run['client'] * 1e3:.2f} + {run['server'] * 1e3:.2f}" for run in runs)
            print(f"{f'{experiment} {size}':28}" + "".join(f"{cell:>22}" for cell in cells))
    for number in FIGURES:
        draw(results, number)
    print("\nFigures 2 to 4 are in build/bench; spec/figures holds the manual's copies.\n",
          flush=True)
    subprocess.run([PROGRAMS / "count-operations"], check=True)
