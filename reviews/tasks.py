"""Celery tasks. Each takes a job's id, and is safe to run twice."""

from reviews.models import BatchStep, Export, FilingJob, Run, Upload
from reviews.queue import app
from reviews.services import batch_steps, exports, filings, intake, jobs, runs


def calculate(run_id: int) -> None:
    jobs.execute(Run, run_id, runs.carry_out)


def export(export_id: int) -> None:
    jobs.execute(Export, export_id, exports.carry_out)


def file(job_id: int) -> None:
    jobs.execute(FilingJob, job_id, filings.carry_out)


def read_upload(upload_id: int) -> None:
    jobs.execute(Upload, upload_id, intake.carry_out)


def batch_step(step_id: int) -> None:
    jobs.execute(BatchStep, step_id, batch_steps.carry_out)


app.task(batch_step, name=BatchStep.task)
app.task(calculate, name=Run.task)
app.task(export, name=Export.task)
app.task(file, name=FilingJob.task)
app.task(read_upload, name=Upload.task)
