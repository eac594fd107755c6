const rule = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    rule('no-cycles', {}, { circular: true }),
    rule('imports-resolve', {}, { couldNotResolve: true }),
    rule('no-dev-dependencies', {}, { dependencyTypes: ['npm-dev'] }),
    rule('ml-stands-alone', { path: '^src/ml/' }, { path: '^src/', pathNot: '^src/(ml/|limits|user-error)' }),
    rule('ml-does-no-io', { path: '^src/ml/' }, { path: '^(node:)?(fs|net|http|https|child_process)(/|$)' }),
    rule(
      'tables-uses-only-ml',
      { path: '^src/tables/' },
      { path: '^src/', pathNot: '^src/(tables/|ml/|limits|user-error)' },
    ),
    rule(
      'rendering-has-no-features',
      { path: '^src/rendering/' },
      { path: '^src/', pathNot: '^src/(rendering|tables|ml)/' },
    ),
    rule(
      'clients-use-only-the-api',
      { path: '^src/(client|cli|dashboard/browser)/' },
      { path: '^src/', pathNot: '^src/(client/|cli/|dashboard/browser/|rendering/figures)' },
    ),
    rule(
      'platform-stands-alone',
      { path: '^src/platform/' },
      { path: '^src/', pathNot: '^src/(platform/|limits|user-error)' },
    ),
    rule(
      'runner-has-no-features',
      { path: '^src/runner/' },
      { path: '^src/', pathNot: '^src/(runner/|rendering/|tables/|ml/|limits|user-error)' },
    ),
    rule(
      'computing-has-no-nest',
      { path: '^src/(ml|tables|rendering|runner|predictions/(engine|protocols))/' },
      { path: 'node_modules/@nestjs/' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules|/generated/' },
    exclude: { path: '\\.spec\\.ts$|^src/ml/kernels/assembly/' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
