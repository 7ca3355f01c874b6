import { fillMean, fillPlanar, satd, transpose } from 'intralab/core/kernels/public';
import { correctBothEdges, correctSide } from '../../../shared/assembly/correction';
import { armAt, readLine, smoothArms } from './arms';
import { castRays } from './rays';
import {
  PLAN_DISTANCE,
  PLAN_HEIGHT,
  PLAN_MAX_VALUE,
  PLAN_RECIPES,
  PLAN_WIDTH,
  RECIPE_ARM,
  RECIPE_BYTES,
  RECIPE_INVERSE,
  RECIPE_SCALE,
} from './records';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

const PREDICTION = memory.data(8192, 16);
const UNTURNED = memory.data(8192, 16);
const TRANSPOSED_SOURCE = memory.data(8192, 16);

/** The mode's recipe, with the arms that it reads made ready. */
function recipeOf(plan: usize, mode: i32): usize {
  const recipe = plan + PLAN_RECIPES + mode * RECIPE_BYTES;
  if (load<i32>(recipe, RECIPE_ARM) >= 2) smoothArms(plan);
  return recipe;
}

function predictUndirected(plan: usize, recipe: usize, isDc: i32, out: usize, width: i32, height: i32): void {
  const arm = load<i32>(recipe, RECIPE_ARM);
  const start = (load<i32>(plan, PLAN_DISTANCE) + 1) << 1;
  const above = armAt(arm) + start;
  const left = armAt(arm + 1) + start;
  if (isDc) fillMean(above, left, out, width, height);
  else fillPlanar(above, left, out, width, height);
  const scale = load<i32>(recipe, RECIPE_SCALE);
  if (scale >= 0) correctBothEdges(above, left, scale, out, width, height);
}

/** The result, like `width` and `height`, is transposed if the rays come from the left. */
function predictAlongRays(plan: usize, recipe: usize, out: usize, width: i32, height: i32): void {
  inline.always(castRays(plan, recipe, out, width, height, height));
  const scale = load<i32>(recipe, RECIPE_SCALE);
  if (scale < 0) return;
  const side = armAt(load<i32>(recipe, RECIPE_ARM) ^ 1);
  const maximum = v128.load16_splat(plan, PLAN_MAX_VALUE);
  inline.always(correctSide(side, load<i32>(recipe, RECIPE_INVERSE), scale, maximum, out, width, height));
}

/** A block with a side under 4 is a corner of one that has 4 there. */
function predictThin(plan: usize, recipe: usize, out: usize, width: i32, height: i32): void {
  const columns = max(width, 4);
  const rows = max(height, 4);
  if (load<i32>(recipe, RECIPE_ARM) & 1) {
    castRays(plan, recipe, UNTURNED, rows, columns, width);
    transpose(TRANSPOSED_SOURCE, UNTURNED, rows, columns);
  } else {
    castRays(plan, recipe, TRANSPOSED_SOURCE, columns, rows, height);
  }
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += 4) {
      store<u64>(out + ((y * width + x) << 1), load<u64>(TRANSPOSED_SOURCE + ((y * columns + x) << 1)));
    }
  }
}

function predictMode(plan: usize, mode: i32, out: usize): void {
  const width = load<i32>(plan, PLAN_WIDTH);
  const height = load<i32>(plan, PLAN_HEIGHT);
  const recipe = recipeOf(plan, mode);
  if (mode < 2) {
    predictUndirected(plan, recipe, mode, out, width, height);
  } else if (min(width, height) < 4) {
    predictThin(plan, recipe, out, width, height);
  } else if (load<i32>(recipe, RECIPE_ARM) & 1) {
    predictAlongRays(plan, recipe, UNTURNED, height, width);
    transpose(out, UNTURNED, height, width);
  } else {
    predictAlongRays(plan, recipe, out, width, height);
  }
}

/** `corner` is the address of that sample of the line. */
export function predict(plan: usize, corner: usize, mode: i32, out: usize): void {
  readLine(plan, corner);
  predictMode(plan, mode, out);
}

/** costs[i] = SATD between `source` and the prediction of modes[i]. */
export function score(plan: usize, corner: usize, source: usize, modes: usize, count: i32, costs: usize): void {
  const width = load<i32>(plan, PLAN_WIDTH);
  const height = load<i32>(plan, PLAN_HEIGHT);
  const isThin = min(width, height) < 4;
  readLine(plan, corner);
  if (!isThin) transpose(TRANSPOSED_SOURCE, source, width, height);
  for (let i = 0; i < count; i++) {
    const mode = load<i32>(modes + (i << 2));
    if (isThin || mode < 2) {
      predictMode(plan, mode, PREDICTION);
      store<i32>(costs + (i << 2), satd(source, PREDICTION, width, height));
      continue;
    }
    const recipe = inline.always(recipeOf(plan, mode));
    const fromLeft = load<i32>(recipe, RECIPE_ARM) & 1;
    const across = select(height, width, fromLeft);
    const down = select(width, height, fromLeft);
    inline.always(predictAlongRays(plan, recipe, PREDICTION, across, down));
    store<i32>(costs + (i << 2), satd(select(TRANSPOSED_SOURCE, source, fromLeft), PREDICTION, across, down));
  }
}
