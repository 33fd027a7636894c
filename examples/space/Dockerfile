FROM python:3.12-slim
RUN useradd --create-home --uid 1000 singer
WORKDIR /home/singer
COPY *.whl app.py ./
RUN pip install --no-cache-dir "$(ls songglm_hf-*.whl)[web]"
USER singer
CMD ["python", "app.py"]
