<script setup>
const { data, refresh } = await useFetch('/api/tasks');
const title = ref('');
const problem = ref('');

async function add() {
  problem.value = '';
  try {
    await $fetch('/api/tasks', { method: 'POST', body: { title: title.value } });
    title.value = '';
    await refresh();
  } catch (error) {
    problem.value = error.data?.message ?? error.message;
  }
}
</script>

<template>
  <main>
    <h1>The tasks</h1>
    <p>{{ data.version }}</p>
    <ul>
      <li v-for="task in data.tasks" :key="task">{{ task }}</li>
    </ul>
    <form id="add" @submit.prevent="add">
      <input v-model="title" name="title" aria-label="Title" />
      <button type="submit">Add</button>
      <p>{{ problem }}</p>
    </form>
  </main>
</template>
