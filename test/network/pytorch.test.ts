// From the codec to PyTorch and back, with the commands of docs/learned.md.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { Heap } from '../../core/kernels/heap.js';
import { importModel } from '../../core/model-import/import.js';
import { unpackModel } from '../../core/network/file.js';
import { LoadedModel } from '../../core/network/model.js';
import { clip, Project } from '../experiment/project.js';
import { longTestIf } from '../support/long.js';
import { run } from './models.js';

const PYTHON = process.env.INTRALAB_PYTHON;
const pythonTest = longTestIf(PYTHON, 'INTRALAB_PYTHON (a Python with torch and onnx)');

function python(project, script, ...args) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return promisify(execFile)(PYTHON, ['-B', path, ...args], { cwd: project.root });
}

pythonTest('every operator gives what PyTorch gives', async () => {
  const project = new Project();
  const { inputs, output } = JSON.parse((await python(project, 'operators.py')).stdout);
  const { bytes } = await importModel(project.path('net.onnx'), project.path('examples.npz'));
  const network = new LoadedModel('', unpackModel(bytes), new Heap()).createNetwork({ inputBits: 3, outputBits: 10 });
  const values = run(
    network,
    inputs.map((input) => input.map((value) => 8 * value)),
  );
  expect(Math.max(...output.map(Math.abs))).toBeGreaterThan(1);
  for (const [i, value] of output.entries()) expect(Math.abs(values[i] / 1024 - value)).toBeLessThan(0.01);
});

pythonTest('a filter is dumped for, trained, imported and measured, and its streams need its weights', async () => {
  const codec = { effort: 'fast', addLoopFilters: [{ use: 'learned-filter', model: 'filter.model' }] };
  const project = new Project({
    'one.y4m': clip({ width: 192, height: 128, seed: 1 }),
    'other.y4m': clip({ width: 128, height: 96, seed: 2 }),
    'codec.json5': codec,
    'e.json5': {
      inputs: ['other.y4m'],
      qps: [32, 35, 38, 41],
      anchor: { effort: 'fast' },
      variants: { learned: codec },
    },
  });
  const succeed = async (command) => {
    const { code, stdout, stderr } = await project.cli(...command.split(' '));
    expect(code, stderr).toBe(0);
    return stdout;
  };
  await succeed('dump one.y4m --qp 34,39 -o train.npz');
  await python(project, '../../docs/examples/training/filter.py', 'train.npz', '--steps', '100');
  const report = await succeed('model import filter.onnx --calibration train.npz --for learned-filter');
  expect(report).toMatch(/multiplications: 8,\d{3} a sample/);
  await project.run();
  expect(project.summary().comparisons[0].overall.metrics.psnr_y.bdRate).toBeLessThan(-0.5);

  await succeed('encode other.y4m --qp 37 --codec codec.json5 -o other.bin');
  const shipped = new URL('../../plugins/loop-filters/learned-filter/shipped.model', import.meta.url);
  project.write({ 'kept.model': readFileSync(project.path('filter.model')), 'filter.model': readFileSync(shipped) });
  expect(await project.cli('decode', 'other.bin', '-o', 'out.y4m')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('model filter.model: it holds other weights'),
  });
  await succeed('decode other.bin -o out.y4m --model kept.model');
});
