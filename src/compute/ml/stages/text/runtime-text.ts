const UNUSUAL = /[\0\ud800-\udfff]/;

/** A text as it reaches ONNX Runtime from Node: it ends at a NUL, and a lone surrogate is U+FFFD. */
export function runtimeText(text: string): string {
  return UNUSUAL.test(text) ? text.split('\0', 1)[0].replace(/\p{Surrogate}/gu, '\ufffd') : text;
}
