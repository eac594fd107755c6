"""Checks and runs ONNX files for exports.spec.ts.

Standard input is a JSON list of {file, rowCount, numbers, strings}, with the file in
base64 and null for NaN. Standard output has the runtime's release, and for each file
its answers or the error.
"""

import base64
import json
import sys

import numpy as np
import onnx
import onnxruntime


def run(case):
    file = base64.b64decode(case["file"])
    onnx.checker.check_model(file, full_check=True)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.log_severity_level = 4
    session = onnxruntime.InferenceSession(file, options)
    feeds = {
        name: np.array(case[name], dtype=dtype).reshape(case["rowCount"], -1)
        for name, dtype in [("numbers", np.float64), ("strings", object)]
        if case[name]
    }
    outputs = (output.ravel().tolist() for output in session.run(None, feeds))
    answers = dict(zip(["predictions", "probabilities"], outputs, strict=False))
    return {**answers, "metadata": session.get_modelmeta().custom_metadata_map}


def outcome_of(case):
    try:
        return run(case)
    except Exception as error:  # noqa: BLE001 - The runtime's errors share no other base.
        return {"error": str(error)}


if __name__ == "__main__":
    outcomes = [outcome_of(case) for case in json.load(sys.stdin.buffer)]
    json.dump({"release": onnxruntime.__version__, "outcomes": outcomes}, sys.stdout)
