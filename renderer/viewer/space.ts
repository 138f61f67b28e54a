export * from '#app/view/space';
