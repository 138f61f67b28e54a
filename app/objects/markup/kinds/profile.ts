import { defineKind } from '../kind';
import { measurePath } from '../measuring';

export const profile = defineKind({
  name: 'profile',
  label: 'Profile',
  tool: { id: 'profileTool', order: 100, key: 'Shift+P' },
  pointCount: 2,
  measure: measurePath,
});
