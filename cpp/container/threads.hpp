// Sharing one piece of work between threads.
#pragma once

#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace prefixcode {

// Calls `work` in the caller's thread and in up to `threads - 1` others, and then rethrows any
// exception. Each call must keep taking work until none is left, since the other threads may fail
// to start.
template <class Work>
void in_threads(size_t threads, const Work& work) {
  if (threads <= 1) return work();
  std::mutex mutex;
  std::exception_ptr failure;
  const auto guarded = [&] {
    try {
      work();
    } catch (...) {
      const std::lock_guard lock(mutex);
      failure = std::current_exception();
    }
  };
  std::vector<std::thread> helpers;
  try {
    while (helpers.size() + 1 < threads) helpers.emplace_back(guarded);
  } catch (const std::exception&) {  // the system has no more, so fewer do the work
  }
  guarded();
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace prefixcode
