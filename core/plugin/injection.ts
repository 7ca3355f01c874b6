// The one place that loads tsyringe. Importing CommonJS makes Node scan it for exports, at three times the cost.
import { createRequire } from 'node:module';
import type * as Tsyringe from 'tsyringe';

const require = createRequire(import.meta.url);
require('reflect-metadata');

export const tsyringe: typeof Tsyringe = require('tsyringe');
