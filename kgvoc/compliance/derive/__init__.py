"""The named formulas that a rule's Turtle can pick, by the local name of their IRI."""

from kgvoc.compliance.derive import coatings, control, jobs, pools, totals
from kgvoc.compliance.derive.scene import Formula

FORMULAS: dict[str, Formula] = {
    "AsApplied": coatings.as_applied,
    "EitherBasis": coatings.either_basis,
    "SolidsMass": coatings.solids_mass,
    "VaporPressure": coatings.vapor_pressure,
    "VolatileShare": coatings.volatile_share,
    "WaterShare": coatings.water_share,
    "CaptureEfficiency": control.capture_efficiency,
    "ControlEfficiency": control.control_efficiency,
    "OverallEfficiency": control.overall_efficiency,
    "EquivalentEfficiency": control.equivalent_efficiency,
    "LimitPerSolids": control.limit_per_solids,
    "DailyAverage": pools.daily_average,
    "PoolEmissions": pools.pool_emissions,
    "PoolAllowance": pools.pool_allowance,
    "HighestOnJob": jobs.highest_on_job,
    "MultiStage": jobs.multi_stage,
    "CoatCount": jobs.coat_count,
    "MonthOfUse": totals.month_of_use,
    "EntryLength": totals.entry_length,
    "TotalVolume": totals.total_volume,
    "TotalEmissions": totals.total_emissions,
    "SourceSize": totals.source_size,
}
