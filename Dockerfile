FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY exhibits exhibits
COPY reviews reviews
COPY ratereview ratereview
COPY static static
COPY templates templates
RUN python -m venv /opt/ratereview \
    && /opt/ratereview/bin/pip install --no-cache-dir --constraint constraints.txt ".[glm,s3,sso]"

FROM python:3.11-slim
RUN useradd --create-home --uid 10001 ratereview \
    && install --directory --owner ratereview --mode 0700 /data
COPY --from=build /opt/ratereview /opt/ratereview
ENV PATH=/opt/ratereview/bin:$PATH RATEREVIEW_HOME=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["ratereview", "serve", "--host", "0.0.0.0", "--port", "8000"]
