import { defineKind } from '../kind';

/** The middle of a vertebral body. Its text is the level. */
export const spine = defineKind({
  name: 'spine',
  label: 'Spine label',
  tool: { id: 'spineTool', order: 125, key: 'Shift+V', label: 'Spine labels' },
  pointCount: 1,
  outline: ({ points }) => [{ kind: 'point', space: 'image', at: points[0]! }],
});
