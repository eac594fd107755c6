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

/** Offset pagination is for lists that are not ordered by a key. */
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

/**
 * Returns `findMany` arguments for keyset pagination. Ids grow with time, and the extra row shows whether another page
 * follows.
 */
export function newestFirst({ limit, cursor }: PageQuery) {
  return { where: { id: { lt: cursor } }, orderBy: { id: 'desc' }, take: limit + 1 } as const;
}

/** Builds a page from `fetched`, which holds up to `limit + 1` items. */
export function toPage<Item>(fetched: Item[], limit: number, cursorAfter: (last: Item) => string): Page<Item> {
  const items = fetched.slice(0, limit);
  return { items, nextCursor: fetched.length > limit ? cursorAfter(items[limit - 1]) : null };
}

const ITEMS_AT_ONCE = 4;

/**
 * Serialises a page whose items can have thousands of objects each. Items are fetched and serialised a few at a time,
 * so that their objects are collected in the young generation. Holding them all would make the garbage collector use
 * every core.
 */
export async function pageAsJson<Item>(
  { limit, cursor }: PageQuery,
  fetchPage: (query: PageQuery) => Promise<Page<Item>>,
): Promise<string> {
  const texts: string[] = [];
  do {
    const { items, nextCursor } = await fetchPage({ limit: Math.min(ITEMS_AT_ONCE, limit - texts.length), cursor });
    texts.push(...items.map((item) => JSON.stringify(item)));
    cursor = nextCursor ?? undefined;
  } while (cursor !== undefined && texts.length < limit);
  return `{"items":[${texts.join()}],"nextCursor":${JSON.stringify(cursor ?? null)}}`;
}
