"""Facts about one material as applied."""

from kgvoc.chemistry.figures import Figure, distinct, lines, show
from kgvoc.chemistry.formulas import ratio, voc_percent_of_volatiles
from kgvoc.chemistry.span import HUNDRED, Span, across
from kgvoc.chemistry.units import G_PER_L, NUMBER, PERCENT
from kgvoc.compliance.derive.scene import Scene
from kgvoc.rulebook.conditions import Test
from kgvoc.rulebook.facts import Fact

# Columns from which a VOC content can be worked out, when it has no column of its own.
_COMPOSITION = frozenset({"vocByWeight", "volatilesByWeight", "solidsByWeight", "weightShare"})


def as_applied(scene: Scene, fact: Fact, _: Test) -> Figure:
    return _asked(scene, scene.content().on_basis(fact.basis), fact.key)


def either_basis(scene: Scene, _fact: Fact, _: Test) -> Figure:
    content = scene.content()
    figure = content.actual if content.regulatory.blank else content.regulatory
    return _asked(scene, figure, "regulatoryVoc", "actualVoc")


def solids_mass(scene: Scene, _fact: Fact, _: Test) -> Figure:
    return scene.content().solids_mass


def vapor_pressure(scene: Scene, _fact: Fact, _: Test) -> Figure:
    return scene.content().vapor_pressure


def volatile_share(scene: Scene, fact: Fact, _: Test) -> Figure:
    content = scene.content()
    actual, density, counted = content.actual, content.voc_density, content.counted_share
    heaviest = scene.constant(fact, "heaviestVoc")
    densities = density.span
    if heaviest and not densities.bounded:
        densities = Span(min(densities.low, heaviest), heaviest)
    span = across(voc_percent_of_volatiles, actual.span, densities, counted.span)
    volume = show(across(ratio, actual.span, densities), NUMBER)
    rest = show(across(lambda share: 1 - share, counted.span), NUMBER)
    steps = lines(
        f"VOC by volume = {show(actual.span, G_PER_L)} / {show(densities, G_PER_L)} = {volume}",
        f"{volume} / ({volume} + {rest} water and exempts) = {show(span, PERCENT)}",
    )
    return Figure(span, distinct([actual.needs, density.needs, counted.needs]), steps)


def water_share(scene: Scene, _fact: Fact, _: Test) -> Figure:
    """Water as a percentage of the volume that is water or exempt."""
    name = scene.use.material
    water = scene.site.materials.water_share(name, scene.edition.water_density)
    rest = across(lambda share: 1 - share, scene.content().counted_share.span)
    span = across(lambda part, whole: HUNDRED * ratio(part, max(part, whole)), water, rest)
    steps = f"{show(water, NUMBER)} water / {show(rest, NUMBER)} water and exempts"
    needs = (f"the water and exempt-compound contents of {name}",)
    return Figure(span, needs, lines(f"{steps} = {show(span, PERCENT)}"))


def _asked(scene: Scene, figure: Figure, *keys: str) -> Figure:
    if figure.blank and scene.site.facility.columns.isdisjoint({*_COMPOSITION, *keys}):
        return figure._replace(asked=False)
    return figure
