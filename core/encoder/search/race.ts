import { Contexts, MAX_CONTEXTS } from '../../codec/entropy/contexts.js';
import { CELL_FIELDS, Frame } from '../../codec/frame.js';
import { Node } from '../../codec/node.js';
import { Heap } from '../../kernels/heap.js';
import type { Address, WasmKernels } from '../../kernels/wasm.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { LEVEL_STRIDE, Workspace } from '../workspace.js';

const PLANE_BYTES = 2 * LEVEL_STRIDE * LEVEL_STRIDE;

/**
 * Tries several ways to code a node, each from the same contexts, and leaves the cheapest one's decisions,
 * reconstruction, levels, cells and contexts in place. The leader is copied aside only when another is about to overwrite it.
 */
export class Race {
  /** What an entrant must beat: at first the budget, then the leader's cost. */
  bound = 0;
  hasLeader = false;
  private node: Node;
  private readonly leaderDecisions: Node;
  private firstPlane = 0;
  private endPlane = 0;
  private hasStarted = false;
  private leaderIsInPlace = false;
  private readonly wasm: WasmKernels;
  private readonly startContexts: Address;
  private readonly leaderContexts: Address;
  private readonly leaderBlocks: Address;
  private readonly cellsAddress: Address;

  constructor(
    heap: Heap,
    private readonly frame: Frame,
    private readonly contexts: Contexts,
    private readonly workspace: Workspace,
  ) {
    this.wasm = heap.wasm;
    this.node = this.leaderDecisions = new Node(frame, undefined, 0, 0, 0, 0);
    this.startContexts = heap.allocate(MAX_CONTEXTS);
    this.leaderContexts = heap.allocate(MAX_CONTEXTS);
    this.leaderBlocks = heap.allocate(7 * PLANE_BYTES);
    this.cellsAddress = frame.cells.byteOffset;
  }

  open(node: Node, luma: boolean, chroma: boolean, budget: number): void {
    this.node = node;
    this.firstPlane = luma ? 0 : 1;
    this.endPlane = chroma ? 3 : 1;
    this.bound = budget;
    this.hasLeader = this.hasStarted = this.leaderIsInPlace = false;
    this.wasm.copyBytes(this.startContexts, this.contexts.address, this.contexts.count);
  }

  /** Call before each entrant. */
  next(): void {
    if (this.leaderIsInPlace) this.copyLeader(true);
    if (this.hasStarted) this.wasm.copyBytes(this.contexts.address, this.startContexts, this.contexts.count);
    this.hasStarted = true;
    this.leaderIsInPlace = false;
  }

  /** Call after each entrant; returns whether it took the lead. */
  finish(cost: number): boolean {
    if (cost >= this.bound) return false;
    this.bound = cost;
    this.hasLeader = this.leaderIsInPlace = true;
    return true;
  }

  /** Returns the winner's cost, or Infinity, with nothing usable in place, if none kept within the budget. */
  close(): number {
    if (!this.hasLeader) return Infinity;
    if (!this.leaderIsInPlace) this.copyLeader(false);
    return this.bound;
  }

  private copyLeader(aside: boolean): void {
    const { frame, contexts, wasm, node } = this;
    const { x, y, width, height } = node;
    if (aside) this.leaderDecisions.copyDecisions(node);
    else node.copyDecisions(this.leaderDecisions);
    if (aside) wasm.copyBytes(this.leaderContexts, contexts.address, contexts.count);
    else wasm.copyBytes(contexts.address, this.leaderContexts, contexts.count);
    let store = this.leaderBlocks;
    const cells = this.cellsAddress + 2 * frame.cellAt(x, y);
    store = this.copy(aside, store, cells, frame.cellStride, (width >> 2) * CELL_FIELDS, height >> 2);
    for (let plane = this.firstPlane; plane < this.endPlane; plane++) {
      const { address, stride, shift } = frame.planes[plane];
      const samples = address + 2 * ((y >> shift) * stride + (x >> shift));
      store = this.copy(aside, store, samples, stride, width >> shift, height >> shift);
      store = this.copy(
        aside,
        store,
        this.workspace.levelsAt(node, plane),
        LEVEL_STRIDE,
        width >> shift,
        height >> shift,
      );
    }
  }

  /** Returns where the next block goes in the store. */
  private copy(aside: boolean, store: Address, place: Address, stride: number, width: number, height: number): Address {
    if (aside) this.wasm.copyBlock(store, width, place, stride, width, height);
    else this.wasm.copyBlock(place, stride, store, width, width, height);
    return store + 2 * width * height;
  }
}

/** Races nest as the search recurses; each level reuses its own. */
@injectable()
export class Races {
  private readonly stack: Race[] = [];
  private depth = 0;

  constructor(
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) private readonly frame: Frame,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(Workspace) private readonly workspace: Workspace,
  ) {}

  open(node: Node, luma: boolean, chroma: boolean, budget: number): Race {
    if (this.depth === this.stack.length)
      this.stack.push(new Race(this.heap, this.frame, this.contexts, this.workspace));
    const race = this.stack[this.depth++];
    race.open(node, luma, chroma, budget);
    return race;
  }

  /** Closes the innermost race. */
  close(): number {
    return this.stack[--this.depth].close();
  }
}
