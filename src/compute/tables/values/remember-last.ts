/** Memoizes a parser's last call. Each cell is parsed twice in a row, once for type inference and once for storage. */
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
