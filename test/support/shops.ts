import { Random } from '../../src/compute/ml/data/random.js';

/** Every other shop sells well. With this many shops, a split's set has the code 0 beside codes above 30. */
export function shopSales(rowCount = 480, shopCount = 48) {
  const random = new Random(1);
  return Array.from({ length: rowCount }, (_, row) => {
    const shop = row % shopCount;
    const staff = random.integer(10);
    const sales = Math.round((shop % 2 ? 10 : 60) + (staff % 3) * (shop % 4 < 2 ? 20 : 5) + 8 * random.normal());
    return {
      shop: `s${String(shop).padStart(2, '0')}`,
      staff: row % 11 === 0 ? null : staff,
      sales,
      tier: sales > 75 ? 'high' : sales > 35 ? 'middle' : 'low',
    };
  });
}

/** Known, missing and unseen shops, with and without a number of staff. */
export const SHOP_QUESTIONS = ['s00', 's01', 's46', 's47', null, 'new'].flatMap((shop) =>
  [1, 8, null].map((staff) => ({ shop, staff })),
);
