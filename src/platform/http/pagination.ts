import { z } from 'zod';

export const pageQuerySchema = z.strictObject({
  limit: z.coerce.number().int().min(1).max(1000).default(100).describe('The most items to return.'),
  cursor: z
    .string()
    .regex(/^[\w.-]{1,128}$/, 'Expected the nextCursor of the page before.')
    .optional()
    .describe('The `nextCursor` of the page before.'),
});
export type PageQuery = z.output<typeof pageQuerySchema>;

/** For lists whose order is not that of a key. */
export const offsetPageQuerySchema = pageQuerySchema.extend({
  cursor: z
    .string()
    .regex(/^\d{1,12}$/, 'Expected the nextCursor of the page before.')
    .optional()
    .describe('The `nextCursor` of the page before.'),
});

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

export function pageSchema<Item extends z.ZodType>(item: Item) {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable().describe('Null on the last page.') });
}

/** Arguments for `findMany`. Ids grow with time, and the extra row shows whether another page follows. */
export function newestFirst({ limit, cursor }: PageQuery) {
  return { where: { id: { lt: cursor } }, orderBy: { id: 'desc' }, take: limit + 1 } as const;
}

/** `fetched` holds up to `limit + 1` items. */
export function toPage<Item>(fetched: Item[], limit: number, cursorAfter: (last: Item) => string): Page<Item> {
  const items = fetched.slice(0, limit);
  return { items, nextCursor: fetched.length > limit ? cursorAfter(items[limit - 1]) : null };
}
