import fc from 'fast-check';
import { column, range, read } from '../../../../../test/support/table-reading.js';
import { numberReader } from '../../values/value-reader.js';

const RUNS = { seed: 16, numRuns: 25 };

/** Checks that the upload, and a prediction by the column's rules, both give `expected`. */
async function expectValues(cells, expected) {
  const { values, columns } = await read(column(cells));
  expect(values[1]).toEqual(expected);
  expect(cells.map(numberReader(columns[1]))).toEqual(expected);
}

it('reads amounts as Intl writes them, among marks for missing values', async () => {
  const locales = ['en-US', 'en-IN', 'de-DE', 'de-CH', 'pt-BR', 'sv-SE', 'da-DK', 'pl-PL', 'cs-CZ', 'nl-NL', 'fr-FR'];
  const style = fc.record({
    style: fc.constant('currency' as const),
    currency: fc.constantFrom('USD', 'EUR', 'BRL', 'CHF', 'SEK', 'DKK', 'PLN', 'CZK', 'INR', 'GBP'),
    currencyDisplay: fc.constantFrom('narrowSymbol', 'code'),
    currencySign: fc.constantFrom('standard', 'accounting'),
  });
  const cents = fc.integer({ min: -1e9, max: 1e9 });
  const cells = fc.tuple(cents, fc.array(fc.oneof(cents, fc.constantFrom('..', ':', '#DIV/0!'))));
  const property = fc.asyncProperty(fc.constantFrom(...locales), style, cells, (locale, options, [first, rest]) => {
    const format = new Intl.NumberFormat(locale, options);
    const all = [first, ...rest];
    return expectValues(
      all.map((cell) => (typeof cell === 'string' ? cell : format.format(cell / 100))),
      all.map((cell) => Number(cell) / 100),
    );
  });
  await fc.assert(property, RUNS);
});

it('reads stamps in any zone', async () => {
  const forms = [
    ([weekday, day, month, year, time], zone) => `${weekday} ${month} ${day} ${year} ${time} GMT${zone} (Local Time)`,
    ([weekday, day, month, year, time], zone) => `${weekday} ${month} ${day} ${time} ${zone} ${year}`,
    ([weekday, day, month, year, time], zone) => `${weekday}, ${day} ${month} ${year} ${time} ${zone}`,
    ([, day, month, year, time], zone) => `[${day}/${month}/${year}:${time} ${zone}]`,
  ];
  const zones = fc.constantFrom(['+0530', 5.5], ['-0800', -8], ['+0000', 0], ['+1245', 12.75]);
  const instants = fc.array(fc.integer({ min: 0, max: 2e9 }), { minLength: 1 });
  const property = fc.asyncProperty(fc.constantFrom(...forms), zones, instants, (form, [zone, hours], expected) => {
    const parts = (at) => new Date((at + hours * 3600) * 1000).toUTCString().split(/,? /);
    return expectValues(
      expected.map((at) => form(parts(at), zone)),
      expected,
    );
  });
  await fc.assert(property, RUNS);
});

it('reads runs of months', async () => {
  const forms = ['YYYY-MM', 'YYYY/MM', 'MM/YYYY', 'Mon-YY', 'Mon YYYY', 'YYYY Mon', '01/MM/YYYY', 'MM/01/YYYY'];
  const [starts, lengths] = [fc.integer({ min: 24, max: 200 }), fc.integer({ min: 4, max: 60 })];
  const property = fc.asyncProperty(fc.constantFrom(...forms), starts, lengths, (form, start, length) => {
    const months = range(length, (at) => new Date(Date.UTC(2000, start + at)));
    const write = (date) => {
      const [YYYY, MM] = date.toISOString().split('-');
      const parts = { YYYY, MM, YY: YYYY.slice(2), Mon: date.toUTCString().split(' ')[2] };
      return form.replace(/YYYY|YY|MM|Mon/g, (part) => parts[part]);
    };
    return expectValues(
      months.map(write),
      months.map((date) => date.getTime() / 1000),
    );
  });
  await fc.assert(property, RUNS);
});
