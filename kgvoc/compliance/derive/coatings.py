"""Facts about one material as applied."""

from kgvoc.chemistry.content import Content
from kgvoc.chemistry.figures import Figure
from kgvoc.chemistry.span import Span
from kgvoc.compliance.derive.scene import Scene
from kgvoc.rulebook.conditions import Test
from kgvoc.rulebook.facts import Fact

# Columns from which a VOC content can be worked out, when it has no column of its own.
_COMPOSITION = frozenset({"vocByWeight", "volatilesByWeight", "solidsByWeight", "weightShare"})


def on_basis(content: Content, basis: str | None) -> Figure:
    figures = {
        "regulatory": content.regulatory,
        "actual": content.actual,
        "solids": content.per_solids._replace(blank=not content.per_solids.span.bounded),
    }
    return figures.get(basis or "", Figure(needs=(f"VOC on the {basis} basis",)))


def volume_share(content: Content, basis: str | None) -> Figure:
    """The part of a gallon that a content on this basis is measured per."""
    shares = {
        "regulatory": content.counted_share,
        "actual": Figure(Span.of(1)),
        "solids": content.solids_share,
    }
    return shares.get(basis or "", Figure(needs=(f"volumes on the {basis} basis",)))


def as_applied(scene: Scene, fact: Fact, _: Test) -> Figure:
    return _asked(scene, on_basis(scene.content(), fact.basis), fact.key)


def either_basis(scene: Scene, _fact: Fact, _: Test) -> Figure:
    content = scene.content()
    figure = content.actual if content.regulatory.blank else content.regulatory
    return _asked(scene, figure, "regulatoryVoc", "actualVoc")


def solids_mass(scene: Scene, _fact: Fact, _: Test) -> Figure:
    return scene.content().solids_mass


def vapor_pressure(scene: Scene, _fact: Fact, _: Test) -> Figure:
    return scene.content().vapor_pressure


def _asked(scene: Scene, figure: Figure, *keys: str) -> Figure:
    if figure.blank and scene.site.facility.columns.isdisjoint({*_COMPOSITION, *keys}):
        return figure._replace(asked=False)
    return figure
