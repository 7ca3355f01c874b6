import { copyDecision, DecisionRecord } from '../../codec/decision.js';
import { Contexts } from '../../codec/entropy/contexts.js';
import { Frame } from '../../codec/frame.js';
import type { Node } from '../../codec/node.js';
import { type CodecSetup, SETUP } from '../../codec/setup.js';
import { Heap } from '../../kernels/heap.js';
import type { Address, WasmKernels } from '../../kernels/wasm.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { Lambdas } from '../lambda.js';
import { Workspace } from '../workspace.js';
import { Progress } from './progress.js';

/**
 * Tries several ways to code a node, each from the same contexts, and leaves the cheapest one's decisions,
 * reconstruction, levels and contexts in place. The leader is copied aside only when another is about to overwrite it.
 */
export class Race {
  /** What an entrant must beat: at first the budget, then the leader's cost. */
  bound = 0;
  hasLeader = false;
  private node = undefined as unknown as Node;
  private readonly leaderDecisions: DecisionRecord[] = [];
  private firstPlane = 0;
  private endPlane = 0;
  private hasStarted = false;
  private leaderIsInPlace = false;
  private readonly wasm: WasmKernels;
  private readonly startContexts: Address;
  private readonly leaderContexts: Address;
  private readonly leaderBlocks: Address;

  constructor(
    heap: Heap,
    private readonly frame: Frame,
    private readonly contexts: Contexts,
    private readonly workspace: Workspace,
    private readonly progress: Progress<unknown>,
  ) {
    this.wasm = heap.wasm;
    this.startContexts = contexts.createStore();
    this.leaderContexts = contexts.createStore();
    this.leaderBlocks = heap.allocate(4 * frame.planes.length * frame.ctuSize ** 2);
  }

  open(node: Node, luma: boolean, chroma: boolean, budget: number): void {
    this.node = node;
    this.firstPlane = luma ? 0 : 1;
    this.endPlane = chroma ? 3 : 1;
    this.bound = budget;
    this.hasLeader = this.hasStarted = this.leaderIsInPlace = false;
    this.contexts.save(this.startContexts);
  }

  /** A record of how these options fare, for the partitioner. It lasts as long as the race. */
  track<Option>(options: readonly Option[], earlier: Option | undefined): Progress<Option> {
    return (this.progress as Progress<Option>).begin(this.node, options, earlier);
  }

  /** Call before each entrant. */
  next(): void {
    if (this.leaderIsInPlace) this.copyLeader(true);
    if (this.hasStarted) this.contexts.restore(this.startContexts);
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
    const { frame, contexts, node, workspace } = this;
    const { x, y, width, height } = node;
    this.copyDecisions(aside, node, 0);
    if (aside) contexts.save(this.leaderContexts);
    else contexts.restore(this.leaderContexts);
    let store = this.leaderBlocks;
    for (let plane = this.firstPlane; plane < this.endPlane; plane++) {
      const { address, stride, shift } = frame.planes[plane];
      const samples = address + 2 * ((y >> shift) * stride + (x >> shift));
      store = this.copy(aside, store, samples, stride, width >> shift, height >> shift);
      store = this.copy(
        aside,
        store,
        workspace.levelsAt(node, plane),
        workspace.levelStride,
        width >> shift,
        height >> shift,
      );
    }
  }

  /** Entrants for luma grow nodes of their own, but those for chroma alone share the tree. Returns the next free record. */
  private copyDecisions(aside: boolean, node: Node, index: number): number {
    if (index === this.leaderDecisions.length) this.leaderDecisions.push(new DecisionRecord());
    if (aside) copyDecision(this.leaderDecisions[index], node);
    else copyDecision(node, this.leaderDecisions[index]);
    let next = index + 1;
    if (this.firstPlane === 0 || !node.inTransformTree || node.keepsChroma) return next;
    for (const child of node.children) next = this.copyDecisions(aside, child, next);
    return next;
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
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) private readonly frame: Frame,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(Workspace) private readonly workspace: Workspace,
    @inject(Lambdas) private readonly lambdas: Lambdas,
  ) {}

  open(node: Node, luma: boolean, chroma: boolean, budget: number): Race {
    if (this.depth === this.stack.length) this.grow();
    const race = this.stack[this.depth++];
    race.open(node, luma, chroma, budget);
    return race;
  }

  /** Closes the innermost race. */
  close(): number {
    return this.stack[--this.depth].close();
  }

  private grow(): void {
    const { setup, heap, frame, contexts, workspace } = this;
    const progress = new Progress(setup, workspace.source[0], heap.wasm, this.lambdas.ofPlane[0]);
    this.stack.push(new Race(heap, frame, contexts, workspace, progress));
  }
}
