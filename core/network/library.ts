// Finds the models that a codec's plugins ask for, and holds them to those that a stream was made with.
import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../errors.js';
import type { Heap } from '../kernels/heap.js';
import type { Models } from './contract.js';
import { MODEL_EXTENSION, readModel, type StoredModel } from './file.js';
import { LoadedModel } from './model.js';

/** By plugin, the digests of its models in the order of loading. */
export type Weights = Readonly<Record<string, readonly string[]>>;

export interface ModelPlaces {
  /** Relative paths are tried from here, and then from the working folder. */
  readonly folder: string;
  /** Files that may hold a stream's weights, wherever the stream says that those were. */
  files: readonly string[];
}

const nameOf = (file: URL | string): string => (file instanceof URL ? basename(fileURLToPath(file)) : file);

export class ModelLibrary {
  private readonly loaded = new Map<string, string[]>();
  private isSealed = false;

  /** A decoder gives `recorded`. */
  constructor(
    private readonly heap: Heap,
    private readonly places: ModelPlaces,
    private readonly recorded: Weights | undefined,
  ) {}

  /** Call once all plugins are created. Gives what the stream must record. */
  seal(): Weights {
    this.isSealed = true;
    return Object.fromEntries(this.loaded);
  }

  modelsFor(plugin: string): Models {
    const open = (file: URL | string, model: StoredModel) => {
      if (this.isSealed) throw new Error(`plugin "${plugin}" must load its models in create()`);
      if (model.plugin !== undefined && model.plugin !== plugin) {
        throw new InputError(`model ${nameOf(file)}: it was imported for plugin "${model.plugin}"`);
      }
      return new LoadedModel(nameOf(file), model, this.heap);
    };
    return {
      load: (file) => {
        const earlier = this.loaded.get(plugin) ?? [];
        const model = this.recorded ? this.findAgain(file, this.recorded[plugin]?.[earlier.length]) : this.find(file);
        this.loaded.set(plugin, [...earlier, model.digest]);
        return open(file, model);
      },
      loadForSearch: (file) => (this.recorded ? undefined : open(file, this.find(file))),
    };
  }

  private find(file: URL | string): StoredModel {
    const name = nameOf(file);
    // The extension is also how an experiment tells that an option names a file.
    if (!name.endsWith(MODEL_EXTENSION)) {
      throw new InputError(`model ${name}: expected a ${MODEL_EXTENSION} file, as "intralab model import" writes`);
    }
    if (file instanceof URL) return readModel(fileURLToPath(file), name);
    const beside = resolve(this.places.folder, file);
    const found = [beside, resolve(file)].find(existsSync);
    if (!found) throw new InputError(`model ${name}: there is no such file in ${dirname(beside)}`);
    return readModel(found, name);
  }

  private findAgain(file: URL | string, digest: string | undefined): StoredModel {
    if (!digest) throw new InputError(`model ${nameOf(file)}: the stream was made without it`);
    const given = this.places.files.map((path) => ({ path, model: readModel(path) }));
    const right = given.find(({ model }) => model.digest === digest);
    if (right) return right.model;
    const others = given.map(({ path, model }) => `. ${path} holds ${model.digest}`).join('');
    const wanted = `The stream was made with the weights ${digest}: give their file with --model${others}`;
    try {
      const model = this.find(file);
      if (model.digest === digest) return model;
      throw new InputError(`model ${nameOf(file)}: it holds other weights, ${model.digest}`);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${error.message}. ${wanted}`) : error;
    }
  }
}
