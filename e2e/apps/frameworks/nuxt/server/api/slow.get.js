export default defineEventHandler(() => lastPart());
