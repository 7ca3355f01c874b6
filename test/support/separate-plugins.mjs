// A hook for Node's loader. The build joins the built-in plugins into one file, which has copies of their splits and
// classes. A test that imports a plugin's own file must meet the same objects as the registry, so this unjoins them.
export function load(url, context, nextLoad) {
  if (!url.endsWith('/dist/plugins/joined.js')) return nextLoad(url, context);
  const source = `import { pathToFileURL } from 'node:url';
    import { builtInFiles } from '../core/plugin/built-in.js';
    export default await Promise.all(builtInFiles().map(async (file) => (await import(pathToFileURL(file))).default));`;
  return { format: 'module', source, shortCircuit: true };
}
