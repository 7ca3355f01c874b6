// The plain twin of the kernel that ranks costs.

export function cheapest(costs: Int32Array, wanted: number): Int32Array {
  return Int32Array.from(costs.keys())
    .sort((a, b) => costs[a] - costs[b] || a - b)
    .slice(0, wanted);
}
