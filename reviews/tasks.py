"""Celery tasks. Each takes a job's id, and is safe to run twice."""

from reviews.celery import app
from reviews.models import BatchStep, Export, FilingJob, Run, Upload
from reviews.services.base import jobs
from reviews.services.batches import steps as batch_steps
from reviews.services.calculation import runs
from reviews.services.filing import exports, filings
from reviews.services.inputs import uploads


def calculate(run_id: int) -> None:
    jobs.execute(Run, run_id, runs.run_job)


def export(export_id: int) -> None:
    jobs.execute(Export, export_id, exports.run_job)


def file(job_id: int) -> None:
    jobs.execute(FilingJob, job_id, filings.run_job)


def read_upload(upload_id: int) -> None:
    jobs.execute(Upload, upload_id, uploads.run_job)


def batch_step(step_id: int) -> None:
    jobs.execute(BatchStep, step_id, batch_steps.run_job)


app.task(batch_step, name=BatchStep.task)
app.task(calculate, name=Run.task)
app.task(export, name=Export.task)
app.task(file, name=FilingJob.task)
app.task(read_upload, name=Upload.task)
