import { z } from 'zod';
import { estimatorNamed } from '../catalog.js';
import { parameterWithRole, weightCol } from './parameter-roles.js';

test('a role follows the schema of a parameter, and not its name', () => {
  const estimator = { params: z.strictObject({ threshold: z.number(), weightCol: z.string(), exposure: weightCol }) };
  expect(parameterWithRole(estimator, 'decisionThreshold')).toBeUndefined();
  expect(parameterWithRole(estimator, 'weightCol')).toBe('exposure');
  for (const type of ['LogisticRegression', 'LinearSVC'])
    expect(parameterWithRole(estimatorNamed(type), 'decisionThreshold')).toBe('threshold');
});
