import { explainAmbiguity } from './ambiguity.js';

const explain = (type, reading, raw) => explainAmbiguity({ type, reading: { nullValues: [], ...reading } }, raw);

it("names both readings of a number and the training file's mark", () => {
  expect(explain('number', { decimal: ',' }, '1.250')).toMatch(/1\.25 or 1250.*decimal comma/);
  expect(explain('integer', { decimal: '.' }, '1,250')).toMatch(/1\.25 or 1250.*decimal point/);
});

it("names the training file's order of dates, or its lack of one", () => {
  expect(explain('date', {}, '01/02/2020')).toMatch(/more than one date/);
  expect(explain('timestamp', { dateOrder: 'dmy' }, '01/13/2020')).toMatch(/day first/);
});

it('has nothing to say of other values', () => {
  expect(explain('number', { decimal: ',' }, 'many')).toBeUndefined();
  expect(explain('number', { decimal: ',' }, '1,250%')).toBeUndefined();
  expect(explain('date', {}, 'soon')).toBeUndefined();
});
