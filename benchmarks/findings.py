"""The paper's findings on assortativity by clique size, put to mixing_test under both nulls.

A cell counts the reliable rows above the null, below it, and in all, at an adjusted p below 0.05.
The full tables go to findings.csv in the output folder.
"""

import sys
import warnings
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "examples"))

import networks
import pandas as pd

import hocmix_gt as hx

NAMES = ["cond-mat", "astro-ph", "twitter", "polblogs", "celegansneural"]
BANDS = {"2": (2, 2), "3 to 6": (3, 6), "7 to 10": (7, 10), "over 10": (11, float("inf"))}


def cell(rows):
    kept = rows[rows.reliable]
    found = kept[kept.p_adjusted < 0.05]
    return f"{(found.z > 0).sum()}↑ {(found.z < 0).sum()}↓ of {len(kept)}" if len(kept) else "–"


def main():
    parser = networks.parser(__doc__)
    parser.add_argument("--only", nargs="+", metavar="NAME", default=NAMES)
    parser.add_argument("--samples", type=int, default=100)
    parser.add_argument("--jobs", type=int, help="processes")
    args = parser.parse_args()
    args.output.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("ignore", hx.HocmixWarning)  # Only reliable rows are counted.
    print(f"| Network | Null | Kind | {' | '.join(BANDS)} |\n{'|---' * (len(BANDS) + 3)}|")
    tables = []
    for name in networks.available(args.only, args.data, []):
        g = networks.load(name, args.data)
        for null in "cliques", "degrees":
            table = hx.mixing_test(g, null=null, samples=args.samples, jobs=args.jobs, rng=0).table
            tables.append(table.assign(network=name, null=null))
            pd.concat(tables).to_csv(args.output / "findings.csv", index=False)
            for kind, rows in table[table["size"] != "all"].groupby("kind"):
                if rows.observed.notna().any():
                    cells = [cell(rows[rows["size"].between(*band)]) for band in BANDS.values()]
                    print(f"| {name} | {null} | {kind} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
