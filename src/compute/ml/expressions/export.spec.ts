import fc from 'fast-check';
import protos from 'onnx-proto';
import { InferenceSession, Tensor } from 'onnxruntime-node';
import { frameOf } from '../../../../test/support/frames.js';
import { Graph } from '../onnx/graph.js';
import { Random } from '../data/random.js';
import { addExpression, compileExpression, evaluateExpression } from './index.js';

const TYPES = { t: 'timestamp', u: 'timestamp', flag: 'boolean', kind: 'category', other: 'category' };

function graphOf(texts, frame) {
  const graph = new Graph();
  const feeds = {};
  const input = (name, type, tensor) => {
    if (!feeds[name]) graph.input(name, type, 1);
    feeds[name] ??= tensor();
    return name;
  };
  const dims = [frame.rowCount, 1];
  const cells = ({ codes, dictionary }) => Array.from(codes, (code) => dictionary[code]);
  const inputs = {
    number: (name) => input(name, 'double', () => new Tensor('float64', frame.numbers(name), dims)),
    string: (name) => input(name, 'string', () => new Tensor('string', cells(frame.strings(name)), dims)),
  };
  const expressions = texts.map((text) => JSON.parse(JSON.stringify(compileExpression(text, frame.schema).expression)));
  const results = expressions.map((expression) => addExpression(graph, expression, inputs));
  graph.output('results', graph.concat(results), 'double', texts.length);
  return { file: graph.encode(), feeds, expressions };
}

/** The first few cells in which ONNX Runtime differs by more than `tolerance`, relatively. */
async function disagreements(texts, rows, tolerance = 0) {
  const frame = frameOf(rows, TYPES);
  const { file, feeds, expressions } = graphOf(texts, frame);
  const session = await InferenceSession.create(file, { logSeverityLevel: 3, intraOpNumThreads: 1 });
  const { results } = await session.run(feeds).finally(() => session.release());
  return expressions.flatMap((expression, column) =>
    Array.from(evaluateExpression(expression, frame))
      .map((ours, row) => ({
        text: texts[column],
        row: rows[row],
        ours,
        theirs: results.data[row * texts.length + column],
      }))
      .filter(({ ours, theirs }) =>
        Number.isNaN(ours) ? !Number.isNaN(theirs) : !(Math.abs(ours - theirs) <= tolerance * Math.abs(ours)),
      )
      .slice(0, 2),
  );
}

const random = new Random(1);
const pick = (items) => items[random.integer(items.length)];
const EDGES = [null, 0, -0, 1, -1, 2, 0.5, -2.5, 1.005, 1000, 1e-9, 1 - 1e-15, 1e-300, 1e300, -1.7e308, Infinity];
const anyNumber = () => (random.next() < 0.4 ? pick(EDGES) : random.normal() * 10 ** (random.integer(8) - 4));
const anyMoment = () => pick([null, -1e-9, 86400 * random.integer(3e4), random.normal() * 3e9, random.normal() * 1e11]);
const ROWS = Array.from({ length: 301 }, () => ({
  x: anyNumber(),
  y: anyNumber(),
  t: anyMoment(),
  u: anyMoment(),
  flag: pick([0, 1, null]),
  kind: pick(['a', 'b', 'é', null]),
  other: pick(['a', 'c', null]),
}));
const PAIRS = EDGES.flatMap((x) => EDGES.map((y) => ({ x, y })));
const DATE_PARTS = 'year quarter month day dayofweek dayofyear weekofyear hour minute second unix_timestamp'.split(' ');
const SMOOTH = 'ln log log2 log10 log1p exp expm1 sin cos tan asin acos atan'.split(' ');

/** Each `#` in a template is filled from the arbitrary in its place. */
const shape = (templates, ...parts) =>
  fc.tuple(fc.constantFrom(...templates), ...parts).map(([text, ...fills]) => text.replace(/#/g, () => fills.shift()));
const infix = (operators) => operators.split(' ').map((operator) => `(# ${operator} #)`);
const calls = (names, args) => names.map((name) => `${name}(${args})`);

const exact = fc.letrec((tie) => {
  const [number, condition, moment] = ['number', 'condition', 'moment'].map(tie);
  const either = (leaves, ...rest) =>
    fc.oneof({ maxDepth: 4, depthIdentifier: 'all' }, fc.constantFrom(...leaves), ...rest);
  return {
    number: either(
      ['x', 'y', 'x', 'y', 'flag', 'null', '0', '1', '3', '0.1', '1.00000001', '1e-60', 'pi()'],
      shape([...infix('+ - * / %'), ...calls(['least', 'greatest', 'coalesce'], '#, #')], number, number),
      shape(calls(['abs', 'sign', 'floor', 'ceil', 'round', 'sqrt', 'radians', 'degrees', '-'], '#'), number),
      shape(['round(#, 2)', 'round(#, -1)', 'pow(#, 3)'], number),
      shape(['if(#, #, #)'], condition, number, number),
      shape(calls(DATE_PARTS, '#'), moment),
      shape(['datediff(#, #)', '(# - #)'], moment, moment),
    ),
    condition: either(
      ['flag', 'true', "kind = 'é'", "kind not in ('a', 'b')", 'kind != other', 'isnull(kind)', "t < '1970-01-01'"],
      shape([...infix('= != < <= > >='), '(# in (1, #))'], number, number),
      shape(infix('and or'), condition, condition),
      shape(['(not #)', 'isnull(#)', 'isnotnull(#)'], condition),
    ),
    moment: either(['t', 'u'], shape(calls(['least', 'coalesce'], '#, #'), moment, moment)),
  };
});

describe('expressions in ONNX Runtime', () => {
  it('agree to the bit on random arithmetic, logic and dates, with missing values', async () => {
    const texts = fc.sample(
      shape(['coalesce(#, y)', '# + x'], fc.oneof(exact.number, shape(['(#)'], exact.condition))),
      { seed: 1, numRuns: 150 },
    );
    expect(await disagreements(texts, ROWS)).toEqual([]);
    expect(await disagreements(texts.slice(0, 40), ROWS.slice(0, 1))).toEqual([]);
  });

  it('agree on every date part', async () => {
    expect(await disagreements(calls(DATE_PARTS, 't'), ROWS)).toEqual([]);
  });

  it('are not changed by the optimizer', async () => {
    const texts = ['x * 1.00000001', 'x / 0.99999999', 'x + 1e-60', 'x - 1e-60', '1 / x * y', 'y * (1 / x)', 'x / 3'];
    expect(await disagreements(texts, ROWS)).toEqual([]);
  });

  it('agree within 1e-12 on the other functions, and on where they are undefined', async () => {
    const texts = [...calls(SMOOTH, 'x'), ...calls(['pow', 'atan2', 'log'], 'x, y'), 'pow(2, x)', 'x ^ -2', 'x ^ 0'];
    const limits = [Math.PI, Math.PI / 2, 1e6 * Math.PI, 709.7, 709.8, -700, -800, 1e-310, 5e-324].map((x) => ({
      x,
      y: 1,
    }));
    expect(await disagreements(texts, [...limits, ...PAIRS, ...ROWS.map(({ x, y }) => ({ x, y }))], 1e-12)).toEqual([]);
  });

  it('agree on cyclic encodings, also at their zeros', async () => {
    const rows = Array.from({ length: 201 }, (_, at) => ({ x: at - 100 }));
    expect(await disagreements(calls(['sin', 'cos', 'tan'], '2 * pi() * x / 24'), rows, 1e-12)).toEqual([]);
  });

  it('give whole logarithms for whole powers', async () => {
    const rows = Array.from({ length: 61 }, (_, at) => ({ x: Number(`1e${at - 30}`), y: 2 ** (at - 30) }));
    expect(await disagreements(['log10(x)', 'log2(y)'], rows)).toEqual([]);
  });

  it('agree on distances from a hair to the antipode', async () => {
    const rows = Array.from({ length: 600 }, (_, at) => {
      const [a, b] = [pick([90, 0, random.next() * 180 - 90]), random.next() * 360 - 180];
      const nudge = () => pick([0, 1e-12, 1e-7, 1e-3, 20]) * random.normal();
      return at % 2 ? { a, b, c: a + nudge(), d: b + nudge() } : { a, b, c: nudge() - a, d: b + 180 + nudge() };
    });
    const texts = ['haversine(a, b, c, d)', 'haversine(0.001, 0, c, d)', 'haversine(a, null, c, d)'];
    expect(await disagreements(texts, rows, 1e-12)).toEqual([]);
  });

  it('share nodes within a graph', () => {
    const nodesOf = (texts) =>
      protos.onnx.ModelProto.decode(graphOf(texts, frameOf(ROWS, TYPES)).file).graph.node.length;
    expect(nodesOf(['year(t)', 'YEAR(t)'])).toBe(nodesOf(['year(t)']) + 1);
    expect(nodesOf(['year(t)', 'month(t)', 'day(t)'])).toBeLessThan(nodesOf(['year(t)']) * 1.5);
  });
});
