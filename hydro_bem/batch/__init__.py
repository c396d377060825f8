"""Many hulls, drafts and loading conditions, on this machine or on a Dask cluster."""

from hydro_bem.batch.dataset import open_batch
from hydro_bem.batch.runner import BatchReport, run_batch

__all__ = ["BatchReport", "open_batch", "run_batch"]
