/** What `document` stands for in the bundle of `svg-files.ts`. */
import { parseHTML } from 'linkedom';

export const { document } = parseHTML('<!doctype html><html></html>');
