"""What a run of mutants prints, and whether it passes."""

from collections import Counter
from collections.abc import Mapping, Sequence

from maintenance.mutants._hunt import Fate

# Ordinary code gains harmless mutants with most edits, so an area may have a few without a reason.
_MOST_UNEXPLAINED = 0.05


def report_equations(fates: Sequence[Fate], models: Mapping[str, set[str]]) -> bool:
    """It passes if each of the `models` has an equation, and each survivor a reason."""
    groups = {name: [x for x in fates if x.function in names] for name, names in models.items()}
    of_models = set().union(*models.values())
    groups["(fits, variants, closed forms)"] = [x for x in fates if x.function not in of_models]
    print(f"{'model':<32}{'mutants':>8}{'caught':>8}")
    for name, group in groups.items():
        if group:
            print(f"{name:<32}{len(group):>8}{_counts(group)[0]:>8}")
    for fate in (x for x in fates if not x.caught_by):
        _print_survivor(fate, "it changes a value, and no check noticed")
    bare = [name for name, equations in models.items() if not equations]
    for name in bare:
        print(f"\nNOT COVERED: {name} calls no function marked @equation")
    _print_total(fates, "equations")
    return not (_counts(fates)[2] or bare)


def report_areas(areas: Mapping[str, Sequence[Fate]]) -> bool:
    """It passes if, in each area, few enough mutants survive without a reason."""
    everything = [fate for fates in areas.values() for fate in fates]
    for fate in (x for x in everything if not (x.caught_by or x.reason)):
        _print_survivor(fate, "no check or test noticed")
    print(f"\n{'area':<14}{'mutants':>8}{'caught':>8}{'harmless':>10}{'not explained':>15}")
    weak = []
    for name, fates in areas.items():
        caught, harmless, unexplained = _counts(fates)
        print(f"{name:<14}{len(fates):>8}{caught:>8}{harmless:>10}{unexplained:>15}")
        if unexplained > _MOST_UNEXPLAINED * len(fates):
            weak.append(name)
    _print_total(everything, "other functions")
    if kinds := Counter(x.reason.partition(":")[0] for x in everything if x.reason):
        print(f"harmless.toml gives the reasons: {_listed(kinds)}")
    for name in weak:
        print(f"TOO WEAK: over {_MOST_UNEXPLAINED:.0%} of the mutants in {name} are not explained")
    return not weak


def _counts(fates: Sequence[Fate]) -> tuple[int, int, int]:
    """How many are caught, harmless and not explained."""
    caught, harmless = sum(bool(x.caught_by) for x in fates), sum(bool(x.reason) for x in fates)
    return caught, harmless, len(fates) - caught - harmless


def _print_survivor(fate: Fate, otherwise: str) -> None:
    print(f"\nSurvived in {fate.function}: {fate.change}")
    print(f"  {fate.reason or f'NOT EXPLAINED: {otherwise}'}")


def _print_total(fates: Sequence[Fate], noun: str) -> None:
    caught, harmless, unexplained = _counts(fates)
    print(
        f"\n{len(fates)} mutants ({_listed(Counter(x.kind for x in fates))}) of "
        f"{len({x.function for x in fates})} {noun}: "
        f"{caught} caught, {harmless} harmless, {unexplained} not explained"
    )


def _listed(kinds: Counter[str]) -> str:
    return ", ".join(f"{count} {kind}" for kind, count in kinds.most_common())
