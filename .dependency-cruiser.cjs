const rule = (name, from, to) => ({ name, severity: 'error', from, to });

/** A folder of src/ imports only from itself, from shared/ and from the folders in `allowed`. */
const importsOnly = (folder, ...allowed) =>
  rule(
    `${folder}-imports-downwards`,
    { path: `^src/${folder}/` },
    { path: '^src/', pathNot: `^src/(${[folder, 'shared', ...allowed].join('|')})/` },
  );

module.exports = {
  forbidden: [
    rule('no-cycles', {}, { circular: true }),
    { ...rule('no-folder-cycles', { path: '^src/' }, { circular: true }), scope: 'folder' },
    rule('imports-resolve', {}, { couldNotResolve: true }),
    rule('no-dev-dependencies', {}, { dependencyTypes: ['npm-dev'] }),
    importsOnly('shared'),
    importsOnly('clients'),
    importsOnly('compute'),
    importsOnly('compute/ml'),
    importsOnly('compute/tables', 'compute/ml'),
    importsOnly('compute/reports', 'compute/tables', 'compute/ml'),
    importsOnly('server', 'compute'),
    importsOnly('server/platform'),
    importsOnly('server/state', 'server/platform', 'compute'),
    importsOnly('server/api', 'server/state', 'server/platform', 'compute'),
    importsOnly('server/worker', 'server/state', 'server/platform', 'compute'),
    rule(
      'queries-live-in-repositories',
      { path: '^src/server/(api|worker|state)/', pathNot: '^src/server/state/.*\\.(repository|reader|clock)\\.ts$' },
      { path: '^src/server/platform/database/(database\\.ts|postgres\\.ts|generated/)|node_modules/(@prisma|pg)/' },
    ),
    rule('ml-does-no-io', { path: '^src/compute/ml/' }, { path: '^(node:)?(fs|net|http|https|child_process)(/|$)' }),
    rule(
      'computing-has-no-nest',
      { path: '^src/(compute|shared|server/api/predictions/(engine|protocols))/' },
      { path: 'node_modules/@nestjs/' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules|/generated/' },
    exclude: { path: '\\.spec\\.ts$|/kernels/' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
