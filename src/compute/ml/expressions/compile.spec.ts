import fc from 'fast-check';
import { frameOf } from '../../../../test/support/frames.js';
import { TrainingError } from '../data/errors.js';
import { FUNCTION_NAMES } from './functions/index.js';
import { columnReference, compileExpression, evaluateExpression } from './index.js';

const FRAME = frameOf([{ fare: 1, 'trip km': 2, kind: 'a', t: 0, d: 0, 'größe.cm': 3, '1stFloor': 4 }], {
  t: 'timestamp',
  d: 'date',
});
const compile = (text) => compileExpression(text, FRAME.schema);

describe('compileExpression', () => {
  it.each([
    ['größe.cm * "trip km" + 1stFloor + `trip km`', 'number', ['größe.cm', 'trip km', '1stFloor']],
    ["kind = 'a'", 'boolean', ['kind']],
    ["coalesce(d, '2020-01-01')", 'date', ['d']],
    ['if(fare > 1, d, t)', 'timestamp', ['fare', 'd', 't']],
    ['t - d', 'number', ['t', 'd']],
  ])('%s is a %s', (text, type, reads) => {
    expect(compile(text)).toMatchObject({ type, reads });
  });

  it.each([
    ['1 + fair', /position 5: There is no column "fair". Did you mean "fare"\?/],
    ['trip_km', /"trip km"\? Put that name in backticks/],
    ['__proto__', /no column "__proto__"/],
  ])('names the unknown column in %s', (text, message) => {
    expect(() => compile(text)).toThrow(
      expect.objectContaining({ code: 'unknown_column', message: expect.stringMatching(message) }),
    );
  });

  it.each([
    ['', /position 1: Expected a column, a value or a function, but the expression ends/],
    ['(fare', /position 6: Expected "\)"/],
    ['fare fare', /position 6: Expected an operator/],
    ['fare $ 1', /position 6: "\$" has no meaning/],
    ["kind = 'a", /position 8: This ' is never closed/],
    ['haversin(1)', /Did you mean "haversine"/],
    ['constructor(fare)', /no function "constructor"/],
    ['atan2(fare)', /takes 2 arguments, not 1/],
    ['hour(fare)', /position 6: "hour" needs a date or timestamp, but this is a number/],
    ['t + 1', /unix_timestamp/],
    ['if(fare, 1, 2)', /needs a condition/],
    ['kind > 1', /text column "kind"/],
    ['kind = 1', /single quotes/],
    ["kind = ''", /Use isnull/],
    ['kind', /The result must be/],
    ["t > '2021-02-30'", /is not a date/],
    ['round(fare, fare)', /digits of "round"/],
    ['fare * 1e999', /too large/],
    ['2 * pi()', /same value in every row/],
  ])('refuses %j', (text, message) => {
    expect(() => compile(text)).toThrow(
      expect.objectContaining({ code: 'invalid_expression', message: expect.stringMatching(message) }),
    );
  });

  it('bounds length and depth, and takes long chains', () => {
    for (const opening of ['(', '-', '!', 'abs(', '2^'])
      expect(() => compile(`${opening.repeat(900)}fare`)).toThrow(/nested/);
    expect(() => compile('fare+'.repeat(1000))).toThrow(/longer than 4000/);
    expect(evaluateExpression(compile(`fare${'+1'.repeat(1990)}`).expression, FRAME)[0]).toBe(1991);
  });

  it('reads any name as columnReference spells it', () => {
    const names = fc.oneof(
      fc.string(),
      fc.string({ unit: 'binary' }),
      fc.constantFrom('NULL', '1e3', 'a.', 'a`b', 'year'),
    );
    const roundTrip = (name) => {
      expect(compileExpression(`abs(${columnReference(name)})`, [{ name, type: 'number' }]).reads).toEqual([name]);
    };
    fc.assert(fc.property(names, roundTrip), { seed: 1, numRuns: 300 });
  });

  it('answers any text with a result or a TrainingError', () => {
    const atom = fc.constantFrom('fare', 'kind', 't', 'd', '1', '.5', 'null', 'true', "'a'", "'2020-01-01'", "''");
    const symbol = fc.constantFrom(...'+ - * / % ^ = != < and or not in is between ( ) , ` " \''.split(' '));
    const call = fc
      .tuple(fc.constantFrom(...FUNCTION_NAMES, 'kind in'), fc.array(atom, { maxLength: 4 }))
      .map(([name, args]) => `${name}(${args})`);
    const term = fc.oneof(atom, call);
    const words = fc.oneof(fc.array(fc.oneof(term, symbol), { maxLength: 6 }), fc.tuple(term, symbol, term));
    const texts = fc.oneof(
      fc.string({ unit: 'binary' }),
      call,
      words.map((parts) => parts.join(' ')),
    );
    const outcomes = fc.sample(texts, { seed: 1, numRuns: 5000 }).map((text) => {
      try {
        return Math.abs(evaluateExpression(compile(text).expression, FRAME)[0]) === Infinity ? text : 'result';
      } catch (error) {
        return error instanceof TrainingError ? 'refused' : `${text}: ${error}`;
      }
    });
    expect(new Set(outcomes)).toEqual(new Set(['result', 'refused']));
  });
});
