<script setup>
const { data } = await useFetch('/api/archive');
</script>

<template>
  <main>
    <h1>The archive</h1>
    <p>{{ data.version }}</p>
  </main>
</template>
