"""What share of random pairs from the catalogue does `dominates` decide?

    python -m tests.benchmarks.dominance_share [--pairs 100] [--seed 0] [--apart] [--verbose]

Most random pairs cross. With --apart the second law is moved up past the first in the body, so that the tails decide.
"""

import argparse
import random
import time
from collections import Counter

import sympy as sp

import symrisk as sr
from symrisk.families.declare import FAMILIES, independent_first


def random_parameter(domain, others, draw):
    low, high = (others.get(end, end) for end in (domain.low, domain.high))
    step = sp.Rational(draw.randint(1, 20), 1 if domain.whole else 4)
    if low is None:
        return step - (10 if domain.whole else sp.Rational(5, 2))
    return low + step if high is None else low + (high - low) * sp.Rational(draw.randint(1, 9), 10)


def random_law(draw):
    family = FAMILIES[draw.choice(sorted(name for name, family in FAMILIES.items() if family.domains))]
    values = {}
    for name in independent_first(family.domains):
        values[name] = random_parameter(family.domains[name], values, draw)
    return family.make(**values)


def random_pairs(count, seed, apart=False):
    draw = random.Random(seed)
    for _ in range(count):
        X, Y = random_law(draw), random_law(draw)
        gaps = (float(sr.evaluate(X.quantile(p) - Y.quantile(p), digits=5)) for p in ("1/100", "1/2", "99/100"))
        yield X, Y + (int(max(gaps)) + 1) if apart else Y


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--pairs", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--apart", action="store_true")
    parser.add_argument("--verbose", action="store_true", help="show each pair that is undecided or takes over 2 s")
    options = parser.parse_args()
    for order in (1, 2):
        counts, started = Counter(), time.process_time()
        for X, Y in random_pairs(options.pairs, options.seed, options.apart):
            before = time.process_time()
            verdict = sr.dominates(X, Y, order=order)
            counts[verdict.status] += 1
            seconds = time.process_time() - before
            if options.verbose and (verdict.status == "undecided" or seconds > 2):
                print(f"  {X}, {Y}: {str(verdict)[:150]} ({seconds:.1f} s)", flush=True)
        decided = options.pairs - counts["undecided"]
        print(
            f"order {order}: {decided} of {options.pairs} decided ({counts['proved']} proved, "
            f"{counts['refuted']} refuted) in {time.process_time() - started:.0f} s of CPU"
        )


if __name__ == "__main__":
    main()
