// Makes a fresh clone ready to run: installs the locked dependencies if they changed, then builds.
// A Node that is too old must get as far as the message that says so, so this file keeps to old syntax.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

/** Whether this Node meets one term of `engines`, which is `^X.Y.0` or `>=X.Y.0`. @param {string} term */
function meets(term) {
  const [major, minor] = process.versions.node.split('.').map(Number);
  const [leastMajor, leastMinor] = term.replace(/^\D+/, '').split('.').map(Number);
  return major === leastMajor ? minor >= leastMinor : major > leastMajor && term.startsWith('>=');
}

const needed = JSON.parse(readFileSync('package.json', 'utf8')).engines.node.split(' || ');
if (!needed.some(meets)) {
  console.error(`intralab needs Node ${needed.join(' or ')}, but this is Node ${process.versions.node}.`);
  process.exit(1);
}

const stamp = 'node_modules/.lock-hash';
const wanted = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: ['ignore', 2, 2] });
  writeFileSync(stamp, wanted);
}
import('./build.mjs');
