import { defineKind } from '../kind';

export const text = defineKind({
  name: 'text',
  label: 'Text',
  tool: { id: 'textTool', order: 120, key: 'T' },
  pointCount: 1,
  outline: () => [],
});
