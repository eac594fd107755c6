import { column, expectRefusal } from '../../../../test/support/table-reading.js';

it.each([
  ['empty_file', ' \n', {}, /empty/],
  ['no_rows', 'a,b\n', {}, /header on line 1/],
  ['unclosed_quote', 'a,b\n"x\ny",1\n"z,2\nw,3\n', {}, /line 4/],
  ['unclosed_quote', 'a,b\n"x,1\n"y",2\n', {}, /line 2/],
  ['ragged_row', 'a,b\n1,\n3,4,\n5,6\n', {}, /Line 3 has 3 fields.*onBadRow/],
  ['ragged_row', 'a,b\n1,2,3\n4,5,6\n', {}, /Line 2/],
  ['ragged_row', `a,b\n${'1,2\n'.repeat(90_000)}3\n`, {}, /Line 90002 has 1 field/],
  ['unsupported_format', '%PDF-1.7\n', {}, /PDF/],
  ['ambiguous_date', column(['01/02/2020']), {}, /line 2.*dateFormat/],
  ['ambiguous_date', column(['20-01-31', '21-02-03']), {}, /year first or last/],
  ['mixed_date_order', column(['13/02/2020', '02/13/2020']), {}, /day first/],
  ['ambiguous_number', column(['1,234']), {}, /line 2.*decimal=/],
  ['wrong_type', column(['1.5']), { types: 'x:integer' }, /"1.5" on line 2/],
  ['bad_option', column(['1']), { types: 'idd:text' }, /nearest is "id"/],
])('refuses with %s (%#)', async (code, content, query, message) => {
  await expectRefusal(code, content, query, message);
});
