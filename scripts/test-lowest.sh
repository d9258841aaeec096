#!/bin/sh
# Run the tests with each dependency at the lowest version that pyproject.toml allows. Arguments go to pytest.
set -eu
env=${LOWEST_VENV:-build/lowest}

"${PYTHON:-python3}" -m venv --clear "$env"
"$env/bin/pip" install -q uv
"$env/bin/uv" pip compile -q -p "$env/bin/python" --resolution lowest-direct --extra med \
    pyproject.toml -o "$env/lowest.txt"
"$env/bin/uv" pip install -q -p "$env/bin/python" -c "$env/lowest.txt" -e ".[test]"
OPENBLAS_NUM_THREADS=1 "$env/bin/pytest" -q "$@"
