import { expect, test } from 'vitest';
import { bearingDistance, bearingOf } from '../../core/codec/directions.js';
import { ModeTable } from '../../core/codec/mode-table.js';
import { CodedMode } from '../../core/codec/modes.js';
import { seeded } from '../support/random.js';

test("a direction's stand-in is the first of the fan that is nearest as a line, whichever way they point", () => {
  const random = seeded(1);
  const draw = () => {
    const [dx, dy] = [8 * random.int(-4, 4), 8 * random.int(-4, 4)];
    return dx === 0 && dy === 0 ? draw() : { dx, dy };
  };
  for (let round = 0; round < 400; round++) {
    const modes = Array.from(
      { length: random.int(1, 7) },
      (_, id) => new CodedMode(id, 0, id, { name: `${id}`, direction: draw() }, { listed: true }, 'some'),
    );
    const table = new ModeTable(modes, modes, []);
    for (const direction of Array.from({ length: 10 }, draw)) {
      const distances = table.fan.map(({ bearing }) => bearingDistance(bearingOf(direction), bearing));
      expect(table.standInFor(direction).id).toBe(table.fan[distances.indexOf(Math.min(...distances))].id);
    }
  }
});
