#!/usr/bin/env node
import { Command } from 'commander';
import { addClientCommands } from './clients/cli/commands.js';
import { VERSION } from './server/platform/host/package-files.js';
import type { Role } from './server/roles/start.js';

/** Loaded only when needed, so that the other commands start at once. */
const serve = (role?: Role) => async (): Promise<void> => (await import('./server/roles/serve.js')).serve(role);

const program = new Command('fitserve')
  .description('Upload a table, train or tune a model on it, and get predictions from its ONNX file.')
  .version(VERSION)
  .showHelpAfterError('(fitserve --help lists the commands and options)');
program.commandsGroup('Server, set up by environment variables such as PORT, DATA_DIR and ADMIN_API_KEY:');
program.command('start').description('run the API and a worker; also what happens without a command').action(serve());
program.command('api').description('run the API alone').action(serve('api'));
program.command('worker').description('run a worker alone').action(serve('worker'));
program.command('migrate').description("bring the database's schema up to date").action(serve('migrate'));
program
  .command('adopt-store')
  .description('let a restored or moved database remove the objects of its original, which must be gone for good')
  .action(async () => (await import('./server/roles/adopt-store.js')).adoptStore());
addClientCommands(program.commandsGroup('Client, for any server:'));

await program.parseAsync(process.argv.length > 2 ? process.argv : [...process.argv, 'start']);
