BIN := .venv/bin
READY := .venv/.ready

.PHONY: env demo test lint clean

env: $(READY)

$(READY): pyproject.toml scripts/make_env.sh
	bash scripts/make_env.sh
	touch $@

demo: env
	$(BIN)/hocmix analyze collection:cond-mat -o results/demo --seed 0

test: env
	$(BIN)/python -m pytest -q -n 2

lint: env
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf .venv build dist results *.egg-info
