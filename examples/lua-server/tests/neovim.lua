-- Edits a buffer through Neovim's own client.

local TEXT = [[
-- Two lines
-- of comment
local shapes = { area = function(side) return side end }
function shapes:scale(factor)
  local function inner(size) end
  print("é😀", factor factor)
  if factor then
    s = shapes.a
  end
end]]

local function wait(what, holds)
  assert(vim.wait(60000, holds, 10), 'waited in vain for ' .. what)
end

-- Asks at a line and a byte, and compares what `show` makes of each result.
local function expect(method, line, column, show, wanted)
  vim.api.nvim_win_set_cursor(0, { line, column })
  local params = vim.lsp.util.make_position_params(0, 'utf-16')
  local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 60000))
  local found = table.concat(vim.tbl_map(show, answer.result), ' ')
  assert(found == wanted, method .. ': ' .. found)
end

local function drive()
  vim.cmd('set virtualedit=onemore | edit unsaved.lua')
  vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(TEXT, '\n'))
  vim.lsp.buf_attach_client(0, vim.lsp.start_client({ cmd = { vim.env.LUA_SERVER } }))
  wait('the error', function() return #vim.diagnostic.get(0) == 1 end)
  local mistake = vim.diagnostic.get(0)[1]
  assert(mistake.lnum == 5 and mistake.col == 25 and mistake.end_col == 31, vim.inspect(mistake))

  local function symbol(it) return (it.containerName or '') .. '/' .. it.name end
  expect('documentSymbol', 1, 0, symbol, '/area /shapes:scale shapes:scale/inner')
  local function fold(it) return it.startLine .. '-' .. it.endLine end
  expect('foldingRange', 1, 0, fold, '3-9 6-8 6-7 0-1')
  local function label(it) return it.label end
  expect('completion', 6, 19, label, 'factor false function')
  expect('completion', 8, 9, label, 's shapes')
  expect('completion', 8, 15, label, 'area scale')
  expect('completion', 7, 13, label, 'then')
  expect('completion', 1, 5, label, '')

  vim.api.nvim_win_set_cursor(0, { 6, 25 })
  vim.ui.select = function(items, _, choose) choose(items[1]) end
  vim.lsp.buf.code_action()
  wait('the quick fix', function() return #vim.diagnostic.get(0) == 0 end)
  assert(vim.fn.getline(6) == '  print("é😀", factor )', vim.fn.getline(6))
end

local passed, why = xpcall(drive, debug.traceback)
if not passed then io.stderr:write(why) end
vim.cmd(passed and 'quitall!' or 'cquit')
