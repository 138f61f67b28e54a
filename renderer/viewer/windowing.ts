export * from '#app/view/windowing';
