/** A cell is parsed once to survey its column and again to store it. This makes the second time free. */
export function rememberLast<Result>(parse: (text: string) => Result): (text: string) => Result {
  let lastText = '';
  let lastResult = parse(lastText);
  return (text) => {
    if (text !== lastText) {
      lastResult = parse(text);
      lastText = text;
    }
    return lastResult;
  };
}
