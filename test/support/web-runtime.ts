/** What a file answers for packed rows in onnxruntime-web, which casts NaN to an integer as arm64 does and x64 does not. */
export async function runInWebAssembly(file, { rowCount, numbers, strings }) {
  const { env, InferenceSession, Tensor } = globalThis.requireWebRuntime();
  env.wasm.numThreads = 1;
  const feeds = {};
  if (numbers.length > 0) feeds.numbers = new Tensor('float64', numbers, [rowCount, numbers.length / rowCount]);
  if (strings.length > 0) feeds.strings = new Tensor('string', strings, [rowCount, strings.length / rowCount]);
  const session = await InferenceSession.create(file, { logSeverityLevel: 3 });
  const { prediction, probabilities } = await session.run(feeds).finally(() => session.release());
  const labelOf = { string: String, bool: Boolean }[prediction.type] ?? Number;
  return {
    predictions: Array.from(prediction.data, (label) => labelOf(label)),
    probabilities: probabilities && [...probabilities.data],
  };
}
