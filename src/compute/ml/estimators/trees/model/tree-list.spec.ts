import { TreeList } from './tree-list.js';
import { NODE } from './tree.js';

test('trees beyond five million nodes end the fit with advice', () => {
  const tree = { nodes: new Uint32Array(100_000 * NODE.WORDS) };
  const list = new TreeList();
  for (let count = 0; count < 50; count++) list.add(tree);
  expect(() => list.add(tree)).toThrow('Lower maxDepth');
});
