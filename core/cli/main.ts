#!/usr/bin/env node
import { exit } from '../plugin/guards.js';
import { runCommand } from './program.js';

// A reader such as `head` may close the pipe early, which is no fault of ours.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') console.error(`cannot write to standard output: ${error.message}`);
  exit(error.code === 'EPIPE' ? process.exitCode : 1);
});

await runCommand(process.argv.slice(2));
