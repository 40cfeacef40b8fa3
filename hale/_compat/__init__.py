"""Import paths that chapters of an earlier release use. Nothing in today's book does.

`MOVED` maps an old module to the modules that now hold its names, in the order in which they are
searched. Whatever only those old chapters still call is kept in this folder.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

MOVED = {
    "hale.inputs.bundled": "datasets.un datasets.examples",
    "hale.inputs.denmark": "datasets.danish",
    "hale.inputs.dutch.dutch_curves": "_compat.cohort datasets.dutch.curves",
    "hale.inputs.eq5d": "datasets.eq5d_sets datasets.norm_tables",
    "hale.inputs.locations": "datasets.locations",
    "hale.inputs.netherlands": "datasets.dutch.folders",
    "hale.inputs.norms": "_compat.shortfall datasets.norm_tables datasets.countries",
    "hale.inputs.own_files": "publishing.chapters.own_files",
    "hale.inputs.qale_study": "_compat.qale datasets.qale_study",
    "hale.model.bands": "core.bands",
    "hale.model.baseline_rates": "cohort.baseline_rates",
    "hale.model.ceiling_models": "quality.ceiling_models",
    "hale.model.class_change": "_compat.cohort cohort.class_change",
    "hale.model.cohort_causes": "cohort.causes",
    "hale.model.cohort_conventions": "_compat.cohort cohort.conventions",
    "hale.model.cohort_draws": "cohort.draws",
    "hale.model.cohort_expectancy": "cohort.lives",
    "hale.model.cohort_rates": "cohort.rates",
    "hale.model.cohort_sample": "cohort.sample",
    "hale.model.cohort_study": "cohort.study",
    "hale.model.contrast_swaps": "publishing.chapters.compression_swaps",
    "hale.model.counterfactuals": "_compat.qale quality.counterfactuals",
    "hale.model.epidemiology": "cohort.epidemiology",
    "hale.model.eq5d": "quality.eq5d quality.terms _compat.qale",
    "hale.model.health_valuation": "cohort.valuation",
    "hale.model.life_table": "core.life_table",
    "hale.model.mixed_population": "cohort.mixed_population",
    "hale.model.monte_carlo": "cohort.monte_carlo",
    "hale.model.qale": "_compat.qale quality.expectancies",
    "hale.model.quality_regression": "quality.regression",
    "hale.model.risk_categories": "smoking.risk_categories",
    "hale.model.shortfall": "quality.patients _compat.shortfall",
    "hale.model.smoking_contrast": (
        "publishing.chapters.compression_contrast _compat.smoothed_shares"
    ),
    "hale.model.smoking_study": "_compat.smoking_study datasets.danish",
    "hale.model.survey": "core.survey",
    "hale.model.yes_or_no": "cohort.yes_or_no",
    "hale.publishing.chapters.cohort_figures": "_compat.cohort_figures",
    "hale.publishing.chapters.cohort_print": "publishing.chapters.van_baal_tables",
    "hale.publishing.chapters.compression_figures": "_compat.compression_figures",
    "hale.publishing.chapters.compression_print": "publishing.chapters.compression_tables",
    "hale.publishing.chapters.norm_words": "_compat.shortfall",
    "hale.publishing.chapters.qale_control": "_compat.qale_exhibits",
    "hale.publishing.chapters.qale_figures": "_compat.qale_exhibits",
    "hale.publishing.chapters.qale_printed": "publishing.chapters.heijink_tables",
    "hale.publishing.chapters.quitting_figures": "_compat.quitting_figures",
    "hale.publishing.chapters.report": "_compat.report",
    "hale.publishing.chapters.report_words": "_compat.report",
    "hale.publishing.chapters.uncertainty_figures": "_compat.uncertainty_figures",
    "hale.publishing.cli": "cli.main",
    "hale.publishing.printed": "publishing.page.published_tables",
    "hale.publishing.style": "_compat.figures publishing.page.style",
    "hale.publishing.words": "publishing.page.words",
}
_GONE = ["hale.inputs.dutch", "hale.model"]  # folders that held some of those modules


class _OldPaths:
    """Finds and loads an old module. Where a folder now has its name, that gains the old names."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MOVED and name not in _GONE:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:
            spec = ModuleSpec(name, None, is_package=name in _GONE)
        spec.loader, spec.loader_state = self, spec.loader  # type: ignore[assignment]
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__spec__ and (loader := module.__spec__.loader_state):
            loader.exec_module(module)

        def find(name: str) -> object:
            if not name.startswith("_") and not PathFinder.find_spec(name, folders):
                for home in MOVED.get(module.__name__, "").split():
                    if hasattr(found := import_module(f"hale.{home}"), name):
                        return getattr(found, name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        folders = getattr(module, "__path__", [])
        vars(module)["__getattr__"] = find


def install() -> None:
    sys.meta_path.insert(0, _OldPaths())
