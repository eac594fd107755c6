import { z } from 'zod';
import { readOptionsSchema } from './read-options.js';

it('parses query strings', () => {
  const query = {
    delimiter: 'tab',
    encoding: 'cp1252',
    header: 'false',
    dateFormat: '%m/%d/%Y',
    types: 'a,b:text,*:date',
  };
  expect(readOptionsSchema.parse(query)).toEqual({
    delimiter: '\t',
    encoding: 'windows-1252',
    header: false,
    dateFormat: 'mdy',
    types: [
      { column: 'a,b', type: 'text' },
      { column: '*', type: 'date' },
    ],
  });
});

it.each([{ delimiter: ';;' }, { encoding: 'morse' }, { skipRows: '-1' }, { types: 'a:float' }, { sep: ';' }])(
  'refuses %j',
  (query) => expect(readOptionsSchema.safeParse(query).success).toBe(false),
);

it('is published as described strings', () => {
  for (const property of Object.values(z.toJSONSchema(readOptionsSchema, { io: 'input' }).properties)) {
    expect(property).toMatchObject({ type: 'string', description: expect.any(String) });
  }
});
