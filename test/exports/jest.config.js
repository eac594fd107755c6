import main from '../../jest.config.js';

export default {
  ...main.projects[0],
  rootDir: '../..',
  displayName: 'exports',
  testMatch: ['<rootDir>/test/exports/*.spec.ts'],
  testTimeout: 600_000,
};
