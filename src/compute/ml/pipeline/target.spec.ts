import { columnOf } from '../../../../test/support/frames.js';
import { readTarget } from './target.js';

const read = (values, positive) => readTarget(columnOf('y', values), 'classification', positive);

test.each([
  [['Yes', 'Yes', 'No'], undefined, ['No', 'Yes']],
  [[1, 1, 2], undefined, [2, 1]],
  [['fraud', 'fine', 'fine'], undefined, ['fine', 'fraud']],
  [['odd', 'usual', 'usual'], undefined, ['usual', 'odd']],
  [[0, 1, 1], '0', [1, 0]],
  [[10, 9, 100, 9], undefined, [9, 10, 100]],
])('%j with positiveClass %j has the classes %j', (values, positive, classes) => {
  const target = read(values, positive);
  expect(target.task.classes).toEqual(classes);
  expect(Array.from(target.values, (index) => classes[index])).toEqual(values);
});

test('an id is no target', () => {
  expect(() => read(['a', 'b', 'c'])).toThrow('differs in every row');
});

test('a missing label is no class', () => {
  expect([...read(['a', null, 'b']).values]).toEqual([0, NaN, 1]);
  expect(() => read(['a', null, 'a'])).toThrow('only the class "a"');
});
