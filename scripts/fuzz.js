// Runs the fuzz tests at full length. The variable is set here because shells have no portable syntax for it.
import { run } from 'jest';

process.env.FUZZ_CASES ??= '10000';
await run(['--selectProjects', 'fuzz', ...process.argv.slice(2)]);
