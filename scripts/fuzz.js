// Runs the fuzz tests at full length. Shells differ in how they set a variable for one command, so this sets it.
import { run } from 'jest';

process.env.FUZZ_CASES ??= '10000';
await run(['--selectProjects', 'fuzz', ...process.argv.slice(2)]);
