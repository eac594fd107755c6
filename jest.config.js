import { availableParallelism } from 'node:os';

const shared = {
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023', parser: { syntax: 'typescript' } } }],
    'node_modules.+\\.js$': ['@swc/jest', { jsc: { target: 'es2023' } }],
  },
  // The sandbox loads only CommonJS, and hyparquet's packages are ES modules.
  transformIgnorePatterns: ['/node_modules/(?!hyparquet|hysnappy)'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  testEnvironment: '<rootDir>/test/support/environment.cjs',
};

export default {
  testTimeout: 120_000,
  // End-to-end tests mostly wait, so even two cores have room for two.
  maxWorkers: Math.min(4, availableParallelism()),
  projects: [
    { ...shared, displayName: 'unit', testMatch: ['<rootDir>/src/**/*.spec.ts'] },
    { ...shared, displayName: 'e2e', testMatch: ['<rootDir>/test/e2e/**/*.spec.ts'] },
    { ...shared, displayName: 'fuzz', testMatch: ['<rootDir>/test/fuzz/**/*.spec.ts'] },
    // These need the services of test/support/with-production-stack.js.
    ...(process.env.TEST_DATABASE_URL
      ? [{ ...shared, displayName: 'faults', testMatch: ['<rootDir>/test/faults/**/*.spec.ts'] }]
      : []),
  ],
};
