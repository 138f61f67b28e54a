import { layOutStack } from '#app/view/space';
import type { ViewerStack } from '#app/view/stack';
import { VolumeError, type Layout } from '#app/volume/layout';
import { useVolumeSettings } from './volume-settings';

export * from '#app/view/derived-stacks';

const layouts = new WeakMap<ViewerStack, { settings: unknown; layout: Layout | VolumeError }>();

/** How a stored stack lies as a volume, or the rule that it breaks. */
export function layoutOf(stack: ViewerStack): Layout | VolumeError {
  const settings = useVolumeSettings.getState();
  if (layouts.get(stack)?.settings !== settings) {
    try {
      layouts.set(stack, {
        settings,
        layout: layOutStack(stack, settings),
      });
    } catch (error) {
      if (!(error instanceof VolumeError)) throw error;
      layouts.set(stack, { settings, layout: error });
    }
  }
  return layouts.get(stack)!.layout;
}

/** Throws the rule that the stack breaks. */
export function requireLayout(stack: ViewerStack): Layout {
  const layout = layoutOf(stack);
  if (layout instanceof VolumeError) throw layout;
  return layout;
}
