import type { InferenceSession } from 'onnxruntime-node';

// This turns off ONNX Runtime's telemetry to Microsoft. The variable is read when the first session is created.
process.env.ORT_DISABLE_TELEMETRY = '1';

/**
 * Only fatal messages are logged. Errors are thrown anyway, and ONNX Runtime's log lines are not JSON and can quote a
 * row.
 */
const FATAL_ONLY = 4;

export function sessionOptions(threads: number): InferenceSession.SessionOptions {
  return { intraOpNumThreads: threads, interOpNumThreads: 1, logSeverityLevel: FATAL_ONLY };
}
