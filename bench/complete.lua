-- For wrk: counts the responses with status 200 and the expected length.
local threads = {}

function setup(thread) table.insert(threads, thread) end

function init(arguments)
  expected = tonumber(arguments[1])
  complete = 0
end

function response(status, _, body)
  if status == 200 and #body == expected then complete = complete + 1 end
end

function done()
  local total = 0
  for _, thread in ipairs(threads) do total = total + thread:get("complete") end
  print("complete: " .. total)
end
